"""The one place that knows about numba. It uses private parts of it, so the version is pinned."""

import contextlib
import ctypes
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import binding, ir
from numba.core import cgutils, event, types
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, overload, register_jitable

from guidance import compiler, slot

# `_nrt=False` removes numba's runtime: code that allocates does not compile, and passing an array costs no heap
# call. The numpy error model removes the exception on division by zero. `fastmath` stays off, so that compiled
# and uncompiled results are the same. Leaving out the wrappers for calls from C compiles sooner.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_REGISTERED: set[Callable[..., Any]] = set()


class Native:
    """One function's machine code. With no `stamp`, it is never cached."""

    def __init__(self, function: Callable[..., Any], stamp: str | None = None, parallel: bool = False) -> None:
        self._function, self._cache = function, None
        self._dispatcher = numba.njit(**_OPTIONS, nogil=parallel)(function)
        if stamp is not None:
            with contextlib.suppress(RuntimeError):  # No writable cache folder: compile in every process.
                self._dispatcher.enable_caching()
                self._cache = self._dispatcher._cache
                self._cache._cache_file._source_stamp = stamp
                _discard_when_damaged(self._cache)

    def is_missing_from_cache(self) -> bool:
        try:
            return self._cache is not None and not self._cache._cache_file._load_index()
        except Exception:  # A damaged pickle can raise anything.
            return True

    def compile(self, arguments: tuple[object, ...], report: Callable[[float], None]) -> Callable[..., Any]:
        with global_compiler_lock:
            for function in compiler.MARKED:
                if function not in _REGISTERED:
                    _REGISTERED.add(register_jitable(**_OPTIONS)(function))
            with event.install_listener("numba:compile", _Progress(self._function, report)):
                entry: Callable[..., Any] = self._dispatcher.compile(tuple(map(numba.typeof, arguments)))
        return entry

    @property
    def result(self) -> Any:
        (result,) = self._dispatcher.overloads.values()
        return result

    @property
    def address(self) -> int:
        return int(self.result.library.get_pointer_to_function(self.result.fndesc.llvm_func_name))


def _discard_when_damaged(cache: Any) -> None:
    """A power cut can leave a cache file empty or cut short."""
    load = cache.load_overload

    def load_or_discard(signature: Any, context: Any) -> Any:
        try:
            return load(signature, context)
        except Exception:
            cache.flush()
            return None

    cache.load_overload = load_or_discard


class _Progress(event.Listener):  # type: ignore[misc]
    """Counts the functions that are done, among those that the kernel can reach."""

    def __init__(self, kernel: Callable[..., Any], report: Callable[[float], None]) -> None:
        self._kernel, self._report = kernel, report
        self._left: set[Callable[..., Any]] = set()
        self._count = 0

    def on_start(self, _event: Any) -> None:
        if not self._count:
            self._left = _reached_from(self._kernel, set())
            self._count = len(self._left)
            self._report(0.0)

    def on_end(self, ended: Any) -> None:
        function = ended.data["dispatcher"].py_func
        self._left.discard(function)
        self._report(1.0 if function is self._kernel else 1.0 - len(self._left) / self._count)


def _reached_from(function: Any, found: set[Callable[..., Any]]) -> set[Callable[..., Any]]:
    found.add(function)
    named = [function.__globals__.get(name) for name in function.__code__.co_names]
    for value in (*named, *(cell.cell_contents for cell in function.__closure__ or ())):
        if callable(value) and value in _REGISTERED and value not in found:
            _reached_from(value, found)
    return found


@intrinsic  # type: ignore[untyped-decorator]
def _call_address(_typing: Any, address: Any, argument: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(types.none, [argument])
        callee = builder.inttoptr(values[0], kind.as_pointer())
        context.call_conv.call_function(builder, callee, types.none, [argument], [values[1]])
        return context.get_dummy_value()

    return types.none(address, argument), generate


@overload(compiler.call, jit_options=_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _call(handle: Any, argument: Any) -> Any:
    return lambda handle, argument: _call_address(handle, argument)


@intrinsic  # type: ignore[untyped-decorator]
def _as_double(_typing: Any, _bits: Any) -> Any:
    return types.float64(types.int64), lambda context, builder, _, values: builder.bitcast(values[0], ir.DoubleType())


@overload(compiler.double_at, jit_options=_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _double_at(image: Any, at: Any) -> Any:
    def read(image: Any, at: Any) -> Any:
        bits = 0
        for k in range(8):
            bits = bits << 8 | image[at + k]
        return _as_double(bits)

    return read


@intrinsic  # type: ignore[untyped-decorator]
def _store(_typing: Any, record: Any, offset: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        builder.store(values[2], cgutils.pointer_add(builder, values[0], values[1], values[2].type.as_pointer()))
        return context.get_dummy_value()

    return types.none(record, offset, value), generate


@overload(compiler.put, jit_options=_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _put(record: Any, offset: Any, value: Any) -> Any:
    return lambda record, offset, value: _store(record, offset, value)


_OWN_LAW = "ionhelm_own_law"
binding.add_symbol(_OWN_LAW, ctypes.addressof(slot.ADDRESS))  # By name, so that code which refers to it can be cached.


@intrinsic  # type: ignore[untyped-decorator]
def _own_address(_typing: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        found = builder.module.globals.get(_OWN_LAW)
        return builder.load(found or ir.GlobalVariable(builder.module, context.get_value_type(types.intp), _OWN_LAW))

    return types.intp(), generate


@intrinsic  # type: ignore[untyped-decorator]
def _call_law(_typing: Any, address: Any, table: Any, goal: Any, spans: Any, aim: Any, orbit: Any) -> Any:
    result, kinds = numba.typeof(((0.0, 0.0, 0.0), 0.0)), [table, goal, spans, aim, orbit]

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        callee = builder.inttoptr(values[0], context.call_conv.get_function_type(result, kinds).as_pointer())
        return context.call_conv.call_function(builder, callee, result, kinds, values[1:])[1]

    return result(address, *kinds), generate


@overload(slot.steer, jit_options=_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _own_steer(table: Any, goal: Any, spans: Any, aim: Any, orbit: Any) -> Any:
    def by_pointer(table: Any, goal: Any, spans: Any, aim: Any, orbit: Any) -> Any:
        address = _own_address()
        return _call_law(address, table, goal, spans, aim, orbit) if address else ((0.0, 0.0, 0.0), 0.0)

    if not slot.LOADED.is_linked:
        return by_pointer
    return slot.LOADED.steer or (lambda table, goal, spans, aim, orbit: ((0.0, 0.0, 0.0), 0.0))


@overload(slot.loaded_crc32, jit_options=_OPTIONS)  # type: ignore[untyped-decorator]
def _loaded_crc32() -> Any:
    """The operations are compiled only for a library."""
    crc32 = slot.LOADED.crc32
    return lambda: crc32
