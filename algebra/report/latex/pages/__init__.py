"""The pages of report.tex, put together from the records of a run."""
