"""CURVE keys: a pair for the board and a pair for the ground, one key to a file."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from hil.errors import SetupError

_ENDS = ("board", "ground")
_Z85_KEY = re.compile(rb"[0-9a-zA-Z.\-:+=^!/*?&<>()\[\]{}@%$#]{40}")


class Keys(NamedTuple):
    secret: bytes
    peer: bytes
    """The public key of the only peer that is trusted."""


def make_keys(folder: Path) -> list[Path]:
    import zmq

    paths = [folder / f"{end}.{kind}" for end in _ENDS for kind in ("public", "secret")]
    if any(path.exists() for path in paths):
        raise SetupError(f"{folder} already holds keys; name another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        for path, key in zip(paths, (*zmq.curve_keypair(), *zmq.curve_keypair()), strict=True):
            mode = 0o600 if path.suffix == ".secret" else 0o644
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
                file.write(key + b"\n")
    except OSError as error:
        raise SetupError(f"cannot write keys to {folder} ({error.strerror}); name a writable folder") from None
    return paths


def read_keys(folder: Path, end: str) -> Keys:
    (other,) = set(_ENDS) - {end}
    return Keys(_read_key(folder / f"{end}.secret"), _read_key(folder / f"{other}.public"))


def _read_key(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(1000)
    except OSError as error:
        raise SetupError(f"cannot read {path} ({error.strerror}); `ionhelm keys DIR` makes the keys") from None
    key = data.translate(None, b"\0\xef\xbb\xbf\xfe\xff").strip()  # A key is ASCII, whatever an editor saved it as.
    if not _Z85_KEY.fullmatch(key):
        raise SetupError(f"{path} is not a key of 40 characters; copy it again from where `ionhelm keys` made it")
    return key
