"""Threads that share out jobs, and hand back their steps as if one thread had done them in order."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue

from solver._hga.chromosome import Chromosome, Steps

Job = Callable[[], Steps]
_Log = SimpleQueue[Chromosome | None]  # None ends it

_WAIT_S = 0.005


class ThreadPool:
    def __init__(self, threads: int) -> None:
        self.helpers = threads - 1
        """How many threads may join the calling one in the next jobs. It can be lowered, and raised again."""
        self._pool = ThreadPoolExecutor(max(1, self.helpers), "search")
        self._closed = False

    def close(self) -> None:
        self._closed = True
        self._pool.shutdown()

    def run(self, jobs: Sequence[Job], *, alone: bool) -> Iterator[tuple[int, Chromosome] | None]:
        """Each step with its job's number. None is a pause, while the next step is in another thread's hands."""
        logs: list[_Log] = [SimpleQueue() for _ in jobs]
        waiting = deque(zip(jobs, logs, strict=True))
        own = self._work(waiting)
        helpers = 0 if alone else min(self.helpers, len(jobs) - 1)
        futures = [self._pool.submit(all, self._work(waiting)) for _ in range(helpers)]
        for number, log in enumerate(logs):
            while True:
                busy = not log.empty() or next(own, False)
                try:
                    step = log.get(block=not busy, timeout=_WAIT_S)
                except Empty:
                    for future in futures:
                        if future.done():
                            future.result()  # raises what the helper did
                    yield None
                    continue
                if step is None:
                    break
                yield number, step

    def _work(self, waiting: deque[tuple[Job, _Log]]) -> Iterator[bool]:
        while not self._closed:
            try:
                job, log = waiting.popleft()
            except IndexError:
                return
            for step in job():
                log.put(step)
                if self._closed:
                    return
                yield True
            log.put(None)
