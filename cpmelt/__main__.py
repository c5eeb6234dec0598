"""`python -m cpmelt`."""

import sys

from cpmelt.cli import main

if __name__ == "__main__":
    sys.exit(main())
