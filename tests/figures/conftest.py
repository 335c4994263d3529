import pytest


@pytest.fixture(autouse=True)
def fonts(qapp):
    """Text is measured by Qt."""
