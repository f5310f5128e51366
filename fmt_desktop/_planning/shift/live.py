"""The shift's dispatcher on the wall clock.

A shift follows from its scenario and its bookings alone, so only those are logged as they come, and a restart
replays them. That is why it never asks a routing service, whose times would be others by then.
"""

from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from pathlib import Path

from fmt_desktop._planning.shift.outcome import ShiftOutcome
from fmt_desktop._planning.shift.report import report_on_shift
from fmt_desktop._planning.shift.setup import set_up
from fmt_desktop._planning.yardstick import yardsticks
from fmt_desktop._results import LIVE, Run, Settings
from fmt_desktop._scenario import edits
from fmt_desktop._scenario.model import Request, Scenario, pickup_place
from fmt_desktop._tables.items import read_appended_requests
from fmt_desktop._units import DAY_S, LATEST_CLOCK_S
from solver._shift.dispatcher import Dispatcher

_FIXED = ("stop", "lat", "lon", "party")


def clock_of(moment: datetime) -> int:
    return moment.hour * 3600 + moment.minute * 60 + moment.second


def starting_now(scenario: Scenario, now: datetime) -> Scenario:
    """With no requests: they come as they are booked."""
    emptied = edits.hold_routes(scenario, {vehicle.id: None for vehicle in scenario.vehicles})
    rules, shift = scenario.rules.changed(start_s=clock_of(now)), scenario.shift.changed(demand="table")
    return emptied.changed(requests=(), rules=rules, shift=shift)


class LiveShift:
    def __init__(self, scenario: Scenario, started: datetime) -> None:
        """The scenario's requests are those booked so far, in the order in which they came."""
        self.started, self.setup = started, set_up(scenario, offline=True)
        self._dispatcher = Dispatcher(self.setup.shift(scenario.requests))

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    @property
    def next_s(self) -> int:
        return self._dispatcher.next_s

    def clock(self, now: datetime) -> int:
        """Goes on past 24:00, and takes no step when summer time begins or ends."""
        return min(self.scenario.rules.start_s + (now - self.started) // timedelta(seconds=1), LATEST_CLOCK_S)

    def stamped(self, requests: Iterable[Request], now: datetime) -> list[Request]:
        """As they are to be logged and booked. A time of day may mean one across midnight."""
        # Even if the clock was set back, no booking may fall in a period that is already dispatched.
        now_s = min(max(self.clock(now), self.next_s - self.scenario.shift.period_s + 1), LATEST_CLOCK_S)

        def time_of(request: Request) -> int:
            time_s = now_s if request.time_s is None else request.time_s
            is_tomorrow, is_yesterday = time_s < now_s - DAY_S // 2, time_s > max(DAY_S, now_s + 3 * DAY_S // 4)
            return min(time_s + DAY_S * (is_tomorrow - is_yesterday), LATEST_CLOCK_S)

        return [request.changed(time_s=time_of(request), booked_s=now_s, vehicle=None) for request in requests]

    def read_bookings(self, path: Path, now: datetime) -> tuple[list[Request], list[str]]:
        """The file's new rows, and a sentence for each bad one. Of dated rows, today's and the next 12 hours' count."""
        today, first_day = now.date(), self.started.astimezone(now.tzinfo).date()
        requests: dict[str, Request] = {}
        faults = []
        for day in (today, today + timedelta(days=1)):
            rows, own_faults = read_appended_requests(path, self.scenario, day)
            faults += own_faults
            for row in rows:  # one without a date comes on both days; the first counts
                time_s = None if row.time_s is None else row.time_s + (day - first_day).days * DAY_S
                if time_s is None or day == today or time_s < self.clock(now) + DAY_S // 2:
                    requests.setdefault(row.id, row.changed(time_s=time_s and min(time_s, LATEST_CLOCK_S)))
        known = {request.id: request for request in self.scenario.requests}
        faults += (
            f"{path}: “{row.id}” is booked already, with another place or party. A booking cannot be changed."
            for row in requests.values()
            if row.id in known and any(getattr(row, name) != getattr(known[row.id], name) for name in _FIXED)
        )
        return [request for request in requests.values() if request.id not in known], list(dict.fromkeys(faults))

    def book(self, requests: list[Request], keep: Callable[[list[Request]], None] = lambda _: None) -> None:
        """`keep` logs them. If it raises, nothing is booked."""
        scenario = edits.add(self.scenario, "request", *requests)
        if all(pickup_place(request) in self.setup.location for request in requests):
            setup = self.setup.for_rules_of(scenario)
        else:
            setup = set_up(scenario, offline=True)
        keep(requests)
        self.setup = setup
        self._dispatcher.widen(setup.network)
        for request in requests:
            self._dispatcher.book(setup.booking(request))

    def catch_up(self, now: datetime, checkpoint: Callable[[], None] = lambda: None) -> bool:
        """Dispatch each period that has begun. Returns whether there was one."""
        before_s = self.next_s
        while self.next_s < self.clock(now):
            checkpoint()
            self._dispatcher.step()
        return self.next_s > before_s

    def finish(self, checkpoint: Callable[[], None] = lambda: None) -> None:
        """Play out, at once, what has been booked."""
        while self._dispatcher.has_work:
            checkpoint()
            self._dispatcher.step()

    def outcome(self) -> ShiftOutcome:
        """What has happened, and what is planned."""
        requests = self.scenario.requests
        today = yardsticks(self.setup.survey, requests, lambda: None)
        report = report_on_shift(self.setup, requests, self._dispatcher.record(), today)
        run = Run(started=self.started, scenario_name=self.scenario.name, settings=Settings(method=LIVE), report=report)
        return ShiftOutcome(self.scenario, run, self.setup.survey.source)
