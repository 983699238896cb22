"""Open and save designs, which are users' own markets. The names in `__all__` are the public interface."""

from ordc.designs.files import open_design, open_designs, save_design

__all__ = ["open_design", "open_designs", "save_design"]
