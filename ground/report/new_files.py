"""A few files that are made together, in a folder."""

from collections.abc import Iterable
from pathlib import Path

from ground.errors import InputError


def write_files(folder: Path, files: dict[str, bytes], stale: Iterable[str] = ()) -> list[Path]:
    """Each replaces its namesake whole, so a program that has the old one open keeps it. `stale` ones are removed."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            (partial := folder / f".{name}.partial").write_bytes(data)
            partial.replace(folder / name)
        for name in set(stale) - files.keys():
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write to {folder} ({error.strerror}); give --out a folder that you can write to"
        ) from None
    return [folder / name for name in files]
