"""The ways in: pytest's plugin and the command. Nothing here imports `algebra` by that name."""
