"""gunicorn's settings and worker class, and the pool of processes for heavy work."""
