"""A routing service: the size of request that it takes. See docs/routing-service.md."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fmt_desktop._roads.routing.travel import ServiceError
from fmt_desktop._roads.server.connection import clean_address, failure
from fmt_desktop._roads.server.memory import Memory
from fmt_desktop._roads.server.osrm import Osrm

_USUAL_TABLE_SIZE = 100
_REST_S = 30


class RoutingService:
    """Safe to share between threads."""

    def __init__(self, address: str) -> None:
        self.address = clean_address(address)
        self.on_failure: Callable[[str], object] = lambda message: None
        """Called on the thread that asked, before the error is raised."""
        self.sizes = {"table": _USUAL_TABLE_SIZE, "route": _USUAL_TABLE_SIZE}
        self._memory: Memory | None = None
        self._has_hung_up = False
        self._rests_until_s = 0.0

    def fresh_memory(self) -> Memory:
        if self._memory is None or not self._memory.is_fresh:
            self._memory = Memory()
        return self._memory

    def hang_up(self) -> None:
        """End the requests under way, and send no more."""
        self._has_hung_up = True

    @property
    def is_resting(self) -> bool:
        """After a failure, what can be done without is not asked for, or each line would cost another time-out."""
        return self._has_hung_up or time.monotonic() < self._rests_until_s

    def shrink(self, kind: str, refused: int) -> None:
        """OSRM does not tell its size limit, so it is found by halving."""
        if refused < 2:
            raise failure(self.address, "refuses even the smallest request as too big")
        self.sizes[kind] = min(self.sizes[kind], refused // 2)

    @contextmanager
    def asking(self, checkpoint: Callable[[], None]) -> Iterator[Osrm]:
        def while_wanted() -> None:
            checkpoint()
            if self._has_hung_up:
                raise failure(self.address, "was switched off before it had answered")

        try:
            yield Osrm(self.address, while_wanted)
        except ServiceError as error:
            self._rests_until_s = time.monotonic() + _REST_S
            if not self._has_hung_up:
                self.on_failure(str(error))
            raise
        self._rests_until_s = 0
