"""gunicorn reads this file by itself, so `gunicorn app:server` has the settings of `ordc serve`."""

import sys

from ordc.errors import InputError
from ordc.server.config import gunicorn_settings

try:
    globals().update(gunicorn_settings())
except InputError as error:
    sys.exit(f"ordc: {error}")
