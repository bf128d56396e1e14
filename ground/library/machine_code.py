"""From the intermediate form to one object file for a target.

With all but the C functions made private, the optimiser drops numba's wrappers and every mention of Python.
"""

import re

from llvmlite import binding as llvm

from ground.library.entries import EXPORTS, entries
from ground.library.targets import Target

_ATTRIBUTES = re.compile(r"(?m)^(define [^\n]*\))((?: local_unnamed_addr| unnamed_addr)?)(?: #\d+)?( \{)$")


def object_file(bitcode: bytes, target: Target) -> bytes:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(target.triple).create_target_machine(
        target.cpu, target.features, opt=2, reloc="pic" if target.is_linux else "static", codemodel="default"
    )
    context = llvm.create_context()
    module, glue = llvm.parse_bitcode(bitcode, context), llvm.parse_assembly(entries(target), context)
    for part in (module, glue):
        part.triple, part.data_layout = target.triple, str(machine.target_data)
    module.link_in(glue)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in EXPORTS:
            value.linkage = llvm.Linkage.private

    # No function unwinds, so ARM needs no exception tables. A microcontroller is short of room before time.
    attributes = " nounwind" if target.is_linux else " nounwind optsize"
    module = llvm.parse_assembly(_ATTRIBUTES.sub(rf"\1\2{attributes}\3", str(module)), context)
    module.name = "ionhelm"
    module.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = target.pointer_bits == 64
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    return bytes(machine.emit_object(module))


def code_bytes(object_: bytes) -> int:
    """What it takes in flash: the instructions and the constants."""
    sections = llvm.ObjectFileRef.from_data(object_).sections()
    return sum(part.size() for part in sections if (part.name() or b"").startswith((b".text", b".rodata", b".data")))
