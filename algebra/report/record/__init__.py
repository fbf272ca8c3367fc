"""What a run knows about its claims, as plain data and as verdicts.json."""
