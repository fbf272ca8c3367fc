"""Typesetting: from the record of a run to report.pdf."""
