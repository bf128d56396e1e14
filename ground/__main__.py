"""`python -m ground`, which is also where `ionhelm` sends every command but `board`."""

import sys

from ground.cli.main import main

if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
