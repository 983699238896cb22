import pytest


def pytest_itemcollected(item):
    """Every browser test is slow."""
    item.add_marker(pytest.mark.slow)
