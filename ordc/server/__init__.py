"""gunicorn's settings and worker class, shared by `ordc serve` and the container."""
