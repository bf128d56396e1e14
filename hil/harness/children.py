"""Starts a module of this project as a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import hil


def start_module(module: str, *arguments: str) -> "subprocess.Popen[bytes]":
    """With pipes for its input and output. It is this copy of the code, whatever the working folder holds."""
    paths = [str(Path(hil.__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        start_new_session=True,  # Ctrl-C goes to the parent alone, which then saves the run.
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # The same, on Windows.
    )
