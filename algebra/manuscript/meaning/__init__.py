"""What a formula means, as expressions of the operator language."""
