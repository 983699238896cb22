"""Replay a history of reserves through every market. The names in `__all__` are the public interface."""

from ordc.backcast.history import History
from ordc.backcast.reading.rows import read_history
from ordc.backcast.replay import Backcast, backcast
from ordc.backcast.simulated import simulated_week

__all__ = ["Backcast", "History", "backcast", "read_history", "simulated_week"]
