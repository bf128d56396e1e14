"""`ionhelm xtce`"""

import argparse

from ground.cli import status
from ground.cli.terminal import print_json
from ground.console.yamcs.xtce import xtce


def main(options: argparse.Namespace) -> int:
    if options.json:
        print_json({"xtce": xtce()})
    else:
        print(xtce(), end="")
    return status.DONE
