"""Why a market's premium is what it is. The names in `__all__` are the public interface."""

from ordc.explanation.breakdown import explain

__all__ = ["explain"]
