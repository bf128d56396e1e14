"""A single output file, checked before the work and written whole or not at all."""

import os
import tempfile
from pathlib import Path

from ground.errors import InputError


class NewFile:
    def __init__(self, path: Path, overwrite: bool) -> None:
        self.path, self._overwrite = path, overwrite
        try:
            if path.is_dir():
                raise InputError(f"{path} is a folder; give --out the name of a file")
            if self._is_taken():
                raise InputError(f"{path} exists; choose another --out, or add --overwrite")
            path.parent.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path.parent).close()
        except OSError as error:
            raise InputError(
                f"cannot write {path} ({error.strerror}); give --out a place that you can write to"
            ) from None

    def _is_taken(self) -> bool:
        return not self._overwrite and self.path.exists() and self.path.stat().st_size > 0

    def write(self, text: str) -> None:
        """If another process has taken the name meanwhile, both files are kept."""
        partial = self.path.with_name(f"{self.path.stem}-{os.getpid()}{self.path.suffix}")
        partial.write_text(text, encoding="utf-8", newline="\n")
        self.path = partial if self._is_taken() else partial.replace(self.path)
