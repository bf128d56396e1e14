"""`ionhelm library`"""

import argparse

from ground.cli import status
from ground.cli.terminal import print_json, print_table, print_text
from ground.library.building import SHARED, STATIC, build
from ground.library.header import header
from ground.library.source import source
from ground.library.targets import SOURCE, triple_of
from ground.report.new_files import write_files
from guidance.compiler.cache import source_digest
from guidance.memory import Memory
from guidance.records import layout
from hil.own_law.source import read_law
from hil.scheduling import no_collection_pauses


def main(options: argparse.Namespace) -> int:
    write_files(options.out, {})  # A bad folder is found before the work.
    law = read_law(options.law) if options.law else None
    with no_collection_pauses():  # The translator keeps nearly all that it makes, so a search for garbage only costs.
        sources = {"ionhelm.c": source(law).encode(), "ionhelm.h": header().encode()}
    paths = write_files(options.out, sources, stale=[STATIC, SHARED])  # They stay, even if the compiler then fails.
    code_bytes = None
    if options.target != SOURCE:
        files, code_bytes = build(options.target, sources)
        paths += write_files(options.out, files)

    triple, memory_bytes = triple_of(options.target), layout(Memory).itemsize
    if options.json:
        about = {"target": options.target, "triple": triple, "source": source_digest()}
        sizes = {"code_bytes": code_bytes, "memory_bytes": memory_bytes}
        print_json(about | sizes | {"files": [str(path) for path in paths]})
        return status.DONE
    print_text(f"Built for {options.target} ({triple}) in {options.out}" if triple else f"Wrote the C in {options.out}")
    rows = [] if code_bytes is None else [("Code", f"{code_bytes:,} bytes")]
    rows.append(("Memory", f"{memory_bytes:,} bytes for each ionhelm_t"))
    print_table([*rows, ("Files", ", ".join(path.name for path in paths))])
    return status.DONE
