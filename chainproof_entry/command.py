"""The entry point of the `chainproof` command."""

from chainproof_entry import library


def main() -> int:
    return library.load("command.main").main()
