"""`ionhelm scenarios`"""

import argparse
import shutil
import textwrap

from ground.cli import status
from ground.cli.terminal import print_json, print_text
from ground.errors import InputError
from ground.scenario.library import bundled, bundled_path, description


def main(options: argparse.Namespace) -> int:
    if options.name is None:
        if options.out:
            raise InputError("--out needs a scenario to copy, as in: ionhelm scenarios gto-geo --out mine.toml")
        _list(options.json)
        return status.DONE
    path = bundled_path(options.name)
    text = path.read_text(encoding="utf-8")
    if options.out:
        try:
            with options.out.open("x", encoding="utf-8") as file:
                file.write(text)
        except OSError as error:
            raise InputError(f"cannot create {options.out} ({error.strerror}); give --out a new file's path") from None
    if options.json:
        print_json({"name": path.stem, "description": description(path), "text": text})
    elif options.out:
        print_text(f"Copied {path.stem} to {options.out}")
    else:
        print(text, end="")
    return status.DONE


def _list(as_json: bool) -> None:
    entries = {name: description(path) for name, path in bundled().items()}
    if as_json:
        print_json({"scenarios": [{"name": name, "description": words} for name, words in entries.items()]})
        return
    indent, width = max(map(len, entries)) + 2, max(shutil.get_terminal_size().columns, 60)
    for name, words in entries.items():
        print(textwrap.fill(words, width, initial_indent=name.ljust(indent), subsequent_indent=" " * indent))
