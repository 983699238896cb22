"""A year under each curve: how often each reserve level occurs, and what the premiums then add up to.

The public entry point is `ordc.outcomes`. docs/outcomes.md states the model.
"""
