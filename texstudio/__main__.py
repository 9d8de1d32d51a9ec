"""`python -m texstudio` is the same program as `texstudio`."""

import sys

from texstudio.cli import main
from texstudio.cli.console import run_unseen

if __name__ == "__main__":
    sys.exit(main() if sys.stderr else run_unseen(main))
