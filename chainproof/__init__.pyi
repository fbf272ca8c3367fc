from algebra import *  # noqa: F403
