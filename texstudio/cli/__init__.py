"""The command line: its commands, and beside them what they share."""

from texstudio.cli.app import main

__all__ = ["main"]
