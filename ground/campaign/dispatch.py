"""Hands runs to workers, a few at a time, and gives back their rows in order."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from concurrent.futures.process import BrokenProcessPool

from ground.campaign.definition import Campaign
from ground.campaign.runs import Row, failed_row, fly_run
from ground.workers import Workers
from hil.errors import LinkError

_AHEAD = 8  # Runs in hand for each worker, so that a slow one holds up no other.
_POLL_S = 0.2


def rows_of(campaign: Campaign, first: int, pool: Workers, stopped: Callable[[], bool]) -> Iterator[Row]:
    in_hand: deque[Future[Row]] = deque()
    run, alone = first, False
    while run <= campaign.runs:
        while len(in_hand) < min(1 if alone else _AHEAD * pool.count, campaign.runs - run + 1):
            in_hand.append(pool.submit(fly_run, campaign, run + len(in_hand)))
        while not (in_hand[0].done() or stopped()):
            wait([in_hand[0]], _POLL_S)
        if stopped():
            return
        future = in_hand.popleft()
        error = LinkError("the work was cancelled") if future.cancelled() else future.exception()
        if (
            isinstance(error, BrokenProcessPool) and not alone
        ):  # Any run in hand may be to blame, so this one is tried alone.
            in_hand, alone = deque(), True
            continue
        if error is not None and not (isinstance(error, BrokenProcessPool) or type(error).__name__ == "KilledWorker"):
            raise LinkError(f"the workers were lost at run {run} ({error}); give the same command again to go on")
        yield future.result() if error is None else failed_row(campaign, run, "its worker process died")
        run, alone = run + 1, False
