"""`python -m texstudio` is the same program as `texstudio`."""

import sys

from texstudio.cli import main

if __name__ == "__main__":
    sys.exit(main())
