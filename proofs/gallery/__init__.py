"""Other chains: one file of claims for each model."""

__report__ = "gallery"
