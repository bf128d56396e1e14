"""The one place that knows about numba. Without numba, the same source runs as plain Python."""

import contextlib
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

try:
    import numba
    from numba.core import event
    from numba.extending import register_jitable
except ImportError:
    COMPILED = False
else:
    COMPILED = not numba.config.DISABLE_JIT

Function = TypeVar("Function", bound=Callable[..., Any])

# `_nrt=False` removes numba's runtime: code that allocates does not compile, and passing an array costs no heap
# call. The numpy error model removes the exception on division by zero. `fastmath` stays off, so that compiled
# and uncompiled results are the same. Nothing is called from C, and leaving out those wrappers compiles sooner.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_GUIDANCE = Path(__file__).parent


def compiled(function: Function) -> Function:
    """Mark a function as callable from a kernel. Called from Python, it stays plain Python."""
    if COMPILED:
        register_jitable(**_OPTIONS)(function)
    return function


def flight(function: Function) -> Function:
    """As `compiled`, for code that runs on the board and so keeps the flight-code rules."""
    return compiled(function)


def source_digest(*folders: Path) -> str:
    """A hash of every Python file under the folders."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


class Kernel:
    """A compiled entry point, cached on disk.

    Numba checks only the file that holds the entry point, so an edited callee would run stale code. This cache is
    keyed on all of `guidance` and on the other `folders` that the function calls into. A `parallel` one lets
    other threads run meanwhile.
    """

    def __init__(self, function: Callable[..., Any], *folders: Path, parallel: bool = False) -> None:
        self._function, self._parallel = function, parallel
        self._folders = (_GUIDANCE, *folders)
        self._dispatchers: list[Any] = []
        self._entry: Callable[..., Any] | None = None

    def bind(self, *arguments: object) -> Callable[..., Any]:
        """Compile or load the function, once. Every call must have arguments of these types: none checks them again."""
        if self._entry is None:
            self._entry = self._compile(arguments) if COMPILED else self._function
        return self._entry

    def _compile(self, arguments: tuple[object, ...]) -> Callable[..., Any]:
        dispatcher = numba.njit(**_OPTIONS, nogil=self._parallel)(self._function)
        self._dispatchers.append(dispatcher)  # It owns the code, which another thread may be running.
        with contextlib.suppress(RuntimeError):  # No writable cache folder: compile in every process.
            dispatcher.enable_caching()
            dispatcher._cache._cache_file._source_stamp = source_digest(*self._folders)
        entry: Callable[..., Any] = dispatcher.compile(tuple(numba.typeof(value) for value in arguments))
        return entry


@contextlib.contextmanager
def on_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` whenever a function inside is compiled rather than loaded from the cache."""
    if not COMPILED:
        yield
        return

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: object) -> None:
            notify()

        def on_end(self, _event: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
