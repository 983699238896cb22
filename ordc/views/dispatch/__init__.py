"""What the Dispatch page shows."""
