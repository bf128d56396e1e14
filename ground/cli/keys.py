"""`ionhelm keys`"""

import argparse

from ground.cli import status
from ground.cli.terminal import print_json, print_text
from hil.transports.keys import make_keys


def main(options: argparse.Namespace) -> int:
    paths = make_keys(options.folder)
    if options.json:
        print_json({"files": [str(path) for path in paths]})
    else:
        print_text(f"Made the keys in {options.folder}.")
        print_text("Copy board.secret and ground.public to a folder on the board, and give each end --keys DIR.")
    return status.DONE
