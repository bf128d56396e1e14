"""`ionhelm library`"""

import argparse

from ground.cli import status
from ground.cli.terminal import print_json, print_table, print_text
from ground.library.header import header
from ground.library.lowering import lowered
from ground.library.machine_code import code_bytes, object_file
from ground.library.packing import shared_library, static_library
from ground.library.targets import target_named
from ground.report.new_files import write_files
from guidance.compiler import source_digest
from guidance.memory import Memory
from guidance.records import layout
from hil.notice import explain_compiling
from hil.own_law.loading import use_law
from hil.own_law.source import read_law

_SHARED = "libionhelm.so"


def main(options: argparse.Namespace) -> int:
    target = target_named(options.target)
    write_files(options.out, {})  # A bad folder is found before the compile.
    law = read_law(options.law) if options.law else None
    if law:
        use_law(law)  # So is a law that breaks a rule.
    with explain_compiling():
        object_ = object_file(lowered(law), target)
    files = {"ionhelm.h": header().encode(), "libionhelm.a": static_library(object_)}
    paths = write_files(options.out, files, stale=[_SHARED])
    if target.is_linux:  # With no linker, the other two are still there.
        paths += write_files(options.out, {_SHARED: shared_library(object_, target)})

    sizes = {"code_bytes": code_bytes(object_), "memory_bytes": layout(Memory).itemsize}
    if options.json:
        about = {"target": options.target, "triple": target.triple, "source": source_digest()}
        print_json(about | sizes | {"files": [str(path) for path in paths]})
    else:
        print_text(f"Built for {options.target} ({target.triple}) in {options.out}")
        rows = [("Code", "{code_bytes:,} bytes"), ("Memory", "{memory_bytes:,} bytes for each ionhelm_t")]
        print_table(
            [*((name, text.format(**sizes)) for name, text in rows), ("Files", ", ".join(p.name for p in paths))]
        )
    return status.DONE
