"""An object file as a static and as a shared library."""

import importlib.util
import shutil
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

from ground.errors import InputError
from ground.library.entries import EXPORTS
from ground.library.targets import Target

_MAGIC = b"!<arch>\n"


def static_library(object_: bytes) -> bytes:
    """A System V archive with its index and no dates. It is written here, so that a build needs no tools."""
    names = b"".join(name.encode() + b"\0" for name in EXPORTS)

    def index(offset: int) -> bytes:
        return _member("/", struct.pack(f">{1 + len(EXPORTS)}I", len(EXPORTS), *[offset] * len(EXPORTS)) + names)

    return _MAGIC + index(len(_MAGIC) + len(index(0))) + _member("ionhelm.o/", object_)


def _member(name: str, data: bytes) -> bytes:
    return f"{name:16}{0:<12}{0:<6}{0:<6}{644:<8}{len(data):<10}`\n".encode() + data + b"\n" * (len(data) % 2)


def linker(target: Target) -> list[str]:
    """The start of its command line."""
    if path := shutil.which(target.compiler):
        return [path]
    if importlib.util.find_spec("ziglang"):
        return [sys.executable, "-m", "ziglang", "cc", "-target", target.zig]
    fix = f"install it (on Debian, {target.package}), or `pip install ziglang`"
    raise InputError(f"libionhelm.so needs a linker, and {target.compiler} was not found; {fix}")


def shared_library(object_: bytes, target: Target) -> bytes:
    flags = "-shared -s -Wl,-soname,libionhelm.so -Wl,--build-id=none -Wl,-z,noexecstack -o libionhelm.so ionhelm.o -lm"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ionhelm.o").write_bytes(object_)
        done = subprocess.run([*linker(target), *flags.split()], cwd=folder, capture_output=True, text=True)
        if done.returncode:
            fix = "check that the C library for that target is installed"
            raise InputError(f"linking libionhelm.so failed ({' '.join(done.stderr.split())[-300:]}); {fix}")
        return Path(folder, "libionhelm.so").read_bytes()
