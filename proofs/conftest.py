import pytest


@pytest.fixture
def slow(pytestconfig: pytest.Config) -> bool:
    """Whether --slow was given, so that one claim can cover the short rings and the long ones."""
    return any(pytestconfig.getoption(name, False) for name in ("--slow", "--chainproof-slow"))
