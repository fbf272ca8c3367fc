"""The shape of a display: its marks, statements, terms and conditions. Nothing here needs sympy."""
