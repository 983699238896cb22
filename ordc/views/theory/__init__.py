"""What the Theory page shows."""
