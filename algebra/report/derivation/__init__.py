"""Brackets of local sums, worked out step by step."""
