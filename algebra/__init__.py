"""Proofs of operator identities of quantum chains, for every chain length.

The public names are those of __init__.pyi, which type checkers read too. They load on first use.
"""

from pkgutil import extend_path

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# Python prefers this package to a project's folder algebra/ that has no __init__.py.
__path__ = extend_path(__path__, __name__)
