"""The C functions, in LLVM's assembly. They only pass their arguments on, in the form that numba's code takes."""

from ground.library.lowering import DOUBLES, PREFIX, parameters_of
from ground.library.targets import Target
from guidance.compiler import source_digest
from guidance.images.take_table import Spare
from guidance.memory import Memory
from guidance.operations import OPERATIONS
from guidance.records import field_of, layout

EXPORTS = tuple(f"ionhelm_{name}" for name in (*(operation.__name__ for operation in OPERATIONS), "step", "source"))

# An array is an owner, a Python object, a count, an item's size, the data, a length and a stride.
_ARRAY_TYPES = "ptr, ptr, i64, i64, ptr, i64, i64"
_FRAME = "%result = alloca i64\n%exception = alloca ptr"


def _array(data: str, count: str, item_bytes: int) -> str:
    return f"ptr null, ptr null, i64 {count}, i64 {item_bytes}, ptr {data}, i64 {count}, i64 {item_bytes}"


def entries(target: Target) -> str:
    size_t, digest = f"i{target.pointer_bits}", source_digest()
    parts = [_operation(operation.__name__, parameters_of(operation), size_t) for operation in OPERATIONS]
    return (
        "\n".join([*parts, _step()])
        + f"""
declare void @llvm.memset.p0.i32(ptr, i8, i32, i1)
declare void @llvm.memmove.p0.p0.i32(ptr, ptr, i32, i1)
@source = private constant [{len(digest) + 1} x i8] c"{digest}\\00"
define ptr @ionhelm_source() {{
ret ptr @source
}}
"""
    )


def _operation(name: str, takes: list[str], size_t: str) -> str:
    parameters, types, arguments, before = "ptr %g", "ptr, ptr, ptr", "ptr %result, ptr %exception, ptr %g", ""
    for array in filter(DOUBLES.__contains__, takes):
        parameters, types = f"{parameters}, ptr %{array}", f"{types}, {_ARRAY_TYPES}"
        arguments += ", " + _array(f"%{array}", str(DOUBLES[array]), 8)
    if "image" in takes:  # Past 2**31, a size would read as negative.
        parameters, types = f"{parameters}, ptr %image, {size_t} %size", f"{types}, {_ARRAY_TYPES}"
        arguments += ", " + _array("%image", "%count", 1)
        before = f"""%huge = icmp ugt {size_t} %size, 2147483647
%capped = select i1 %huge, {size_t} 2147483647, {size_t} %size
%wide = {"zext" if size_t == "i32" else "bitcast"} {size_t} %capped to i64
%none = icmp eq ptr %image, null
%count = select i1 %none, i64 0, i64 %wide"""
    if "spare" in takes:  # The spare copy is on the stack, so that a refusal leaves no trace.
        types, arguments = f"{types}, ptr", f"{arguments}, ptr %spare"
        before += f"\n%spare = alloca [{layout(Spare).itemsize // 8} x i64], align 8"
    if name == "init":
        before = f"call void @llvm.memset.p0.i32(ptr align 8 %g, i8 0, i32 {layout(Memory).itemsize}, i1 false)"
    return f"""
declare i32 @{PREFIX}{name}({types})
define i32 @ionhelm_{name}({parameters}) {{
{_FRAME}
{before}
call i32 @{PREFIX}{name}({arguments})
%reason = load i64, ptr %result
%narrow = trunc i64 %reason to i32
ret i32 %narrow
}}"""


def _step() -> str:
    (nav, nav_at), (command, command_at) = field_of(Memory, "nav"), field_of(Memory, "command")
    return f"""
declare i32 @{PREFIX}step(ptr, ptr, {_ARRAY_TYPES})
define void @ionhelm_step(ptr %g, ptr %nav, ptr %command) {{
{_FRAME}
%own_nav = getelementptr i8, ptr %g, i32 {nav_at}
%own_command = getelementptr i8, ptr %g, i32 {command_at}
call void @llvm.memmove.p0.p0.i32(ptr align 8 %own_nav, ptr align 8 %nav, i32 {nav.itemsize}, i1 false)
call i32 @{PREFIX}step(ptr %result, ptr %exception, {_array("%g", "1", layout(Memory).itemsize)})
call void @llvm.memmove.p0.p0.i32(ptr align 8 %command, ptr align 8 %own_command, i32 {command.itemsize}, i1 false)
ret void
}}"""
