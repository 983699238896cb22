"""The web server: its sizes and start-up checks, gunicorn's settings, and the pool for heavy work."""
