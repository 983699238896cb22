"""What the Sensitivity page shows."""
