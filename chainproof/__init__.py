"""Proofs of operator identities of quantum chains, for every chain length.

These are the names of `algebra`, and they also work in a project that has an `algebra` of its own.
"""

from chainproof_entry import library

_package = library.load()
__all__ = _package.__all__
__dir__ = _package.__dir__


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_package, name)
