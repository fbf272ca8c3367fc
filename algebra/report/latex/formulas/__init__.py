"""Expressions as formulas: their names, line breaks, definitions and differences."""
