"""`python -m ground`, which is also where `ionhelm` sends every command but `board`."""

import atexit
import gc
import os
import sys

# The matrices are small. One thread is faster, and adds them up in one order on any machine.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from ground.cli.main import main

if __name__ == "__main__":
    atexit.register(gc.freeze)  # Or Python ends by searching all that is loaded for garbage, several times.
    sys.exit(main(sys.argv[1:]))
