"""The command line: one module for each command."""

from texstudio.cli.app import main

__all__ = ["main"]
