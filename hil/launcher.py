"""The `ionhelm` command.

It starts here, not in `ground`, because a board process must load nothing from `ground`. Every other command is
handed to that package as a program, by name.
"""

import runpy
import sys


def main() -> None:
    try:
        if sys.argv[1:2] == ["board"]:
            from hil.board.command import main as board

            sys.exit(board(sys.argv[2:]))
        runpy.run_module("ground", run_name="__main__")
    except KeyboardInterrupt:  # While the command is still loading.
        sys.exit(130)


if __name__ == "__main__":
    main()
