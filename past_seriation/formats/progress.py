"""Progress and cancelling, for reading and writing that may take a while."""

import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from past_seriation.errors import Cancelled

T = TypeVar("T")

#: Called with the share done, from 0 to 1, on the thread that does the work.
OnFraction = Callable[[float], None]

_REPORTS = 200


@dataclass(frozen=True)
class ProgressMonitor:
    """Reports the progress of a job, and lets the caller cancel it by setting `stop`."""

    on_progress: OnFraction | None = None
    stop: threading.Event | None = None
    #: The part of the whole job that this monitor covers.
    start: float = 0.0
    end: float = 1.0

    def report(self, fraction: float) -> None:
        """Tell the caller how far the work is. Raises Cancelled if the caller wants no more."""
        if self.stop is not None and self.stop.is_set():
            raise Cancelled
        if self.on_progress is not None:
            self.on_progress(self._overall(min(fraction, 1.0)))

    def part(self, start: float, end: float) -> "ProgressMonitor":
        return ProgressMonitor(
            self.on_progress, self.stop, self._overall(start), self._overall(end)
        )

    def over(self, items: Iterable[T], count: int) -> Iterator[T]:
        """The items, with reports along the way."""
        stride = max(1, count // _REPORTS)
        for done, item in enumerate(items):
            if done % stride == 0:
                self.report(done / max(count, 1))
            yield item

    def _overall(self, fraction: float) -> float:
        return self.start + fraction * (self.end - self.start)


NO_PROGRESS = ProgressMonitor()
