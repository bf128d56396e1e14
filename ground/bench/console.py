"""How the console is measured: over one whole transfer at full speed, with its page open if there is a browser."""

import contextlib
import functools
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from typing import NamedTuple

from ground.bench.processes import serving, status_mb
from ground.console.client import ConsoleClient

CHROMIUM_FLAGS = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]

_FRAMES = """let last; window.gap = 0;
(function frame(now) { gap = Math.max(gap, now - last || 0); last = now; requestAnimationFrame(frame); })()"""


class Watched(NamedTuple):
    command_ms: float
    growth_mb: float
    frame_ms: float
    page_growth_mb: float


def has_browser() -> bool:
    return bool(shutil.which("chromium") and find_spec("playwright"))


@contextlib.contextmanager
def _page(url: str) -> Iterator[Callable[[], tuple[float, float]]]:
    """Gives the longest gap between frames so far, and the size of the page's heap after a collection."""
    if not has_browser():
        yield lambda: (0.0, 0.0)
        return
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS).new_page()
        page.goto(url)
        page.wait_for_selector("#mode.standby")
        page.evaluate(_FRAMES)
        session = page.context.new_cdp_session(page)

        def look() -> tuple[float, float]:
            gap_ms = page.evaluate("gap")
            session.send("HeapProfiler.collectGarbage")
            return gap_ms, session.send("Runtime.getHeapUsage")["usedSize"] / 1e6

        yield look


@functools.cache
def watched() -> Watched:
    """Memory is compared between a fifth of the way and the end."""
    with tempfile.TemporaryDirectory() as folder:
        options = "--standby", "--speed", "max", "--out", f"{folder}/run"
        with serving("console", "gto-geo", *options, environment={"XDG_STATE_HOME": folder}) as (process, url):
            return _watch(url, process)


def _watch(url: str, pid: int) -> Watched:
    client, took_ms, early = ConsoleClient(url), [], None
    with _page(url) as look:
        client.wait_until(bool)
        client.send("start")
        while (sample := client.telemetry())["mode"] != "arrived":
            began = time.perf_counter()
            client.send("no_op")
            took_ms.append(1e3 * (time.perf_counter() - began))
            if early is None and sample["progress"] > 0.2:
                early = status_mb(pid, "VmRSS"), look()[1]
            time.sleep(0.2)
        assert early is not None
        frame_ms, heap_mb = look()
        return Watched(
            statistics.quantiles(took_ms, n=100, method="inclusive")[-1],
            status_mb(pid, "VmRSS") - early[0],
            frame_ms,
            heap_mb - early[1],
        )
