"""`ionhelm schema`"""

import argparse

from ground.cli import status
from ground.cli.terminal import print_json
from ground.scenario.json_schema import json_schema


def main(_options: argparse.Namespace) -> int:
    print_json(json_schema())
    return status.DONE
