"""What the Design page shows."""
