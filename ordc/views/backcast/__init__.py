"""What the Back cast page shows."""
