"""Reading a LaTeX manuscript. Its contents are never run, as TeX or as Python.

`document` finds the displays and labels, and needs no sympy. `equations` reads what they say.
"""

from algebra.manuscript.document import Manuscript, normalised, read_manuscript

__all__ = ["Manuscript", "normalised", "read_manuscript"]
