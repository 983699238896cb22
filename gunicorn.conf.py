"""gunicorn reads this file by itself, so `gunicorn app:server` has the settings of `ordc serve`."""

from ordc.server.config import gunicorn_settings

globals().update(gunicorn_settings())
