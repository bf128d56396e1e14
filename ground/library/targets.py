"""The machines that a library is built for."""

import platform
import sys
from typing import NamedTuple

from ground.errors import InputError

NAMES = ("host", "aarch64", "armv7", "cortex-m7")


class Target(NamedTuple):
    triple: str
    cpu: str
    features: str
    pointer_bits: int
    compiler: str = ""
    """The gcc that links its shared library. None is made for a machine with no operating system."""
    zig: str = ""
    package: str = ""
    """Debian's, for that compiler."""

    @property
    def is_linux(self) -> bool:
        return bool(self.compiler)


_TARGETS = {
    "x86_64": Target("x86_64-unknown-linux-gnu", "x86-64-v2", "", 64, "cc", "x86_64-linux-gnu", "gcc"),
    "aarch64": Target(
        "aarch64-unknown-linux-gnu",
        "generic",
        "",
        64,
        "aarch64-linux-gnu-gcc",
        "aarch64-linux-gnu",
        "gcc-aarch64-linux-gnu",
    ),
    "armv7": Target(
        "armv7-unknown-linux-gnueabihf",
        "generic",
        "+vfp3d16,-neon,-d32,+thumb-mode",
        32,
        "arm-linux-gnueabihf-gcc",
        "arm-linux-gnueabihf",
        "gcc-arm-linux-gnueabihf",
    ),
    # With only three parts, "eabihf" would be read as the system, and the calls would be soft-float.
    "cortex-m7": Target("thumbv7em-unknown-none-eabihf", "cortex-m7", "", 32),
}


def target_named(name: str) -> Target:
    if name != "host":
        return _TARGETS[name]
    if sys.platform != "linux" or platform.machine() not in _TARGETS:
        raise InputError(f"a host library needs Linux on x86-64 or aarch64; choose one of {', '.join(NAMES[1:])}")
    return _TARGETS[platform.machine()]._replace(compiler="cc", package="gcc")
