"""Jobs on the local cores."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from queue import SimpleQueue
from typing import TypeVar

S = TypeVar("S")
T = TypeVar("T")

_AHEAD = 4
"""Jobs in hand for each worker, which bounds the results that wait for their turn."""


def in_threads(
    job: Callable[[S, threading.Event], T], items: Iterable[S], workers: int
) -> Iterator[T]:
    """Results in order. When the caller stops, for whatever reason, the event tells jobs so.

    The threads are daemons, since an executor's would keep Python alive until compiling ends.
    """
    cancelled, queue = threading.Event(), SimpleQueue[tuple[S, Future[T]] | None]()

    def work() -> None:
        while (task := queue.get()) and not cancelled.is_set():
            try:
                task[1].set_result(job(task[0], cancelled))
            except BaseException as error:
                task[1].set_exception(error)

    for _ in range(workers):
        threading.Thread(target=work, daemon=True).start()
    pending = deque[Future[T]]()
    try:
        for item in items:
            pending.append(Future())
            queue.put((item, pending[-1]))
            if len(pending) >= _AHEAD * workers:
                yield _result(pending.popleft())
        while pending:
            yield _result(pending.popleft())
    finally:
        cancelled.set()
        for _ in range(workers):
            queue.put(None)


def _result(future: Future[T]) -> T:
    while not future.done():
        wait([future], timeout=0.2)  # Windows delivers Ctrl-C only between waits
    return future.result()
