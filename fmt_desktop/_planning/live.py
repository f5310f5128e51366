"""The shift's dispatcher on the wall clock.

A shift follows from its scenario and its bookings alone, so only those are logged as they come, and a restart
replays them. That is why it never asks a routing service, whose times would be others by then.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import solver
from fmt_desktop._errors import UserError
from fmt_desktop._planning.booking import Offer, Reply, at_its_pickup, at_time_of
from fmt_desktop._planning.ground import Ground
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.report import report_on
from fmt_desktop._planning.shift.setup import Setup, set_up
from fmt_desktop._results import LIVE, Run, Settings
from fmt_desktop._scenario import edits, rides
from fmt_desktop._scenario.model import Request, Scenario, dropoff_place, pickup_place
from fmt_desktop._scenario.requests import DROPOFF_FIELDS, PICKUP_FIELDS, TIME_FIELDS
from fmt_desktop._units import DAY_S, LATEST_CLOCK_S

_FIXED = (*PICKUP_FIELDS, *DROPOFF_FIELDS, "party", "wheelchairs", "from_train", "to_train")
_CLOCK_TIMES = ("time_s", "arrive_by_s", "earliest_pickup_s", "latest_pickup_s")
_SOON_S = 900
_AHEAD_S = 5  # how far the dispatcher may run ahead of the clock, to answer a booking at once


class LiveShift:
    def __init__(self, scenario: Scenario, started: datetime) -> None:
        """The scenario's requests are those taken along, then those booked so far, in the order in which they came."""
        from solver._dispatch import Dispatcher  # compiles the kernels, or loads them

        self.started, self.setup = started, set_up(scenario, offline=True)
        self._dispatcher = Dispatcher(self.setup.problem(scenario.requests), self.setup.policy)
        self._dispatcher.step()
        self._ended_s: int | None = None
        self._last_booked_s = max((request.booked_s or 0 for request in scenario.requests), default=0)

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    def clock(self, now: datetime) -> int:
        """Goes on past 24:00, and takes no step when summer time begins or ends."""
        return min(self.scenario.rules.start_s + (now - self.started) // timedelta(seconds=1), LATEST_CLOCK_S)

    def stamped(self, requests: Iterable[Request], now: datetime) -> list[Request]:
        """As they are to be logged and booked. A time of day may mean one across midnight."""
        # Even if the clock was set back, no booking may fall at a time that is already dispatched.
        now_s = max(self.clock(now), self._dispatcher.now_s + 1, self._last_booked_s)
        if now_s >= LATEST_CLOCK_S:
            raise UserError("A live shift takes bookings until the end of its second day. End it, and go live again.")

        def stamp(request: Request) -> Request:
            time_s = next(iter(_clock_times(request).values()), now_s)
            is_tomorrow, is_yesterday = time_s < now_s - DAY_S // 2, time_s > max(DAY_S, now_s + 3 * DAY_S // 4)
            request = _moved(request, is_tomorrow - is_yesterday).changed(
                booked_s=now_s, vehicle=None, pinned_s=None, day=None, weekdays=()
            )
            is_at_once = all(getattr(request, name) is None for name in TIME_FIELDS)
            return request.changed(time_s=max(now_s, request.earliest_pickup_s or 0)) if is_at_once else request

        return list(map(stamp, requests))

    def read_bookings(self, path: Path, now: datetime, own_prefix: str = "") -> tuple[list[Request], list[str]]:
        """The file's new rows, and a sentence for each bad one. Of dated rows, today's and the next 12 hours' count.

        Ids that begin with `own_prefix` are kept for the bookings that are made in the window.
        """
        from fmt_desktop._tables.items import read_appended_requests  # not needed to start

        today, first_day = now.date(), self.started.astimezone(now.tzinfo).date()
        requests: dict[str, Request] = {}
        faults = []
        for day in (today, today + timedelta(days=1)):
            rows, own_faults = read_appended_requests(path, self.scenario, day)
            faults += own_faults
            for row in rows:  # one without a date comes on both days; the first counts
                moved = _moved(row, (day - first_day).days)
                if own_prefix and row.id.startswith(own_prefix):
                    moved = moved.changed(id=f"File {row.id}"[:200])
                is_timed = bool(row.from_train or row.to_train or _clock_times(row))
                if day == today or not is_timed or self._is_tonight(moved, now):
                    requests.setdefault(moved.id, moved)
        known = {request.id: request for request in self.scenario.requests}
        faults += (
            f"{path}: “{row.id}” is booked already, with another place, time or party. A booking cannot be changed."
            for row in requests.values()
            if row.id in known and _differs(row, known[row.id])
        )
        return [request for request in requests.values() if request.id not in known], list(dict.fromkeys(faults))

    def _is_tonight(self, request: Request, now: datetime) -> bool:
        return self.clock(now) <= self.scenario.times_of(request).wanted_s < self.clock(now) + DAY_S // 2

    def book(self, requests: list[Request], keep: Callable[[list[Request]], None] = lambda _: None) -> None:
        """`keep` logs them. If it raises, nothing is booked."""
        setup = self._with(requests)
        problem = setup.problem(setup.scenario.requests)
        keep(requests)
        self.setup = setup
        self._last_booked_s = max([self._last_booked_s, *(request.booked_s or 0 for request in requests)])
        self._dispatcher.book(problem)

    def _with(self, requests: list[Request]) -> Setup:
        scenario = edits.add(self.scenario, "request", *requests)
        if all(end(request) in self.setup.location for request in requests for end in (pickup_place, dropoff_place)):
            return self.setup.for_rules_of(scenario)
        return set_up(scenario, offline=True)

    def replies_to(
        self, requests: list[Request], now: datetime, refused: Callable[[list[Reply]], None] = lambda _: None
    ) -> list[Reply]:
        """What booking these in turn would give. Nothing changes, so a replay need not know of it.

        `refused` gets the replies so far at each refusal, before other times are looked for.
        """
        replies: list[Reply] = []
        for request in self.stamped(requests, now):
            before = [reply.offer.request for reply in replies if reply.offer]
            replies.append(self._reply_to(request, before, lambda refusal: refused([*replies, refusal])))
        return replies

    def would_accept(self, requests: list[Request]) -> bool:
        """All of them, as they are stamped."""
        setup = self._with(requests)
        answers = self._dispatcher.trial(setup.problem(setup.scenario.requests)).shift().answers
        return all(answer.pickup_window_s for answer in answers[-len(requests) :])

    def _reply_to(self, request: Request, before: list[Request], tell: Callable[[Reply], None]) -> Reply:
        setup = self._with([*before, request])
        problem = setup.problem(setup.scenario.requests)
        shift, index = self._dispatcher.trial(problem).shift(), len(problem.requests) - 1
        if offer := self._offer(request, shift):
            return Reply(offer)
        named, refused = (
            setup.named(setup.scenario.requests, today=(), problem=problem),
            replace(shift.evaluation, unserved=(index,)),
        )
        reason = report_on(named, shift.plan, refused, shift.answers).passengers[index].reason or ""
        tell(Reply(None, reason))
        earlier, later = rides.other_times(setup.scenario, request)
        others = [request, *earlier, *later]
        retimed = [at_time_of(setup.scenario, other, problem.requests[index]) for other in others]
        numbers = range(index + 1, index + len(others))
        sides = numbers[: len(earlier)], numbers[len(earlier) :]

        def nearest(number: int | None) -> Offer | None:
            if number is None:
                return None
            own = replace(problem, requests=(*problem.requests[:index], retimed[number - index]))
            offer = self._offer(others[number - index], self._dispatcher.trial(own).shift())
            return offer and replace(offer, request=at_its_pickup(offer.request, offer.pickup_s, offer.dropoff_s))

        every_time = replace(problem, requests=(*problem.requests[:index], *retimed))
        dispatcher = self._dispatcher
        if before:
            dispatcher = dispatcher.trial(replace(problem, requests=problem.requests[:index]))
        first, second = map(nearest, dispatcher.first_to_fit(every_time, sides))
        return Reply(None, reason, first, second)

    def _offer(self, request: Request, shift: solver.Shift) -> Offer | None:
        answer = shift.answers[-1]
        if answer.pickup_window_s is None:
            return None
        trip = next(trip for trip in shift.evaluation.trips if trip.request == answer.request)
        from_s, until_s = (min(time_s, LATEST_CLOCK_S) for time_s in answer.pickup_window_s)
        promised = request.changed(promised_from_s=from_s, promised_until_s=until_s)
        return Offer(promised, self.setup.fleet[trip.vehicle].id, trip.pickup_s, trip.dropoff_s)

    def catch_up(self, now: datetime, checkpoint: Callable[[], None] = lambda: None) -> bool:
        """Make each decision that is due, and answer what was just booked. Returns whether there was any."""
        dispatcher, before_s, clock_s = self._dispatcher, self._dispatcher.now_s, self.clock(now)
        while dispatcher.next_s < clock_s or (
            dispatcher.now_s < self._last_booked_s and dispatcher.next_s <= max(clock_s, self._last_booked_s) + _AHEAD_S
        ):
            checkpoint()
            dispatcher.step()
        return dispatcher.now_s > before_s

    def finish(self, now: datetime, checkpoint: Callable[[], None] = lambda: None) -> None:
        """Answer every booking. The trips that are still open stay as they are planned."""
        self.catch_up(now, checkpoint)
        self._ended_s = self.clock(now)
        while self._dispatcher.now_s < self._last_booked_s:
            checkpoint()
            self._dispatcher.step()

    def shown(self) -> tuple[Ground, Outcome]:
        """What has happened, and what is planned."""
        shift, named = self._dispatcher.shift(), self.setup.named(self.scenario.requests)
        visits = map(self._without_a_long_wait, shift.plan.itineraries or (), shift.evaluation.itineraries)
        evaluation = solver.evaluate(named.problem, plan := solver.Plan.of(visits))
        broken = tuple(one for one in evaluation.violations if self._ended_s is not None or one.kind != "depot")
        report = report_on(named, plan, replace(evaluation, violations=broken), shift.answers)
        ran_s = max(1, (self._ended_s or self._dispatcher.now_s) - self.scenario.rules.start_s)
        name, settings = self.scenario.name, Settings(method=LIVE)
        run = Run(started=self.started, scenario_name=name, settings=settings, report=report, elapsed_s=ran_s)
        ground = Ground(self.setup.access, named, self.setup, "live")
        return ground, ground.outcome_of_run(run).worked_out()

    def _without_a_long_wait(
        self, visits: Sequence[solver.Visit], times: Sequence[solver.VisitTimes]
    ) -> Sequence[solver.Visit]:
        """The drive to the depot waits for the last expected booking. It counts once it is near, or at the end."""
        now_s = self._dispatcher.now_s
        if len(times) < 2 or times[-1].leave_s < now_s + _SOON_S:
            return visits
        *earlier, last = visits
        if last.pickups or last.dropoffs or last.charge_until_s is not None:
            return visits
        if self._ended_s is None:
            return earlier
        is_idle = max(times[-2].free_s, times[-2].charge_until_s or 0) < now_s
        return [*earlier, *[solver.Visit(times[-2].location, now_s)] * is_idle, solver.Visit(last.location)]


def _clock_times(request: Request) -> dict[str, int]:
    return {name: time_s for name in _CLOCK_TIMES if (time_s := getattr(request, name)) is not None}


def _differs(row: Request, booked: Request) -> bool:
    """Booking fills in an empty time, and may move one across midnight."""
    own_s = _clock_times(booked)
    is_retimed = any((time_s - own_s.get(name, -1)) % DAY_S for name, time_s in _clock_times(row).items())
    return is_retimed or any(getattr(row, name) != getattr(booked, name) for name in _FIXED)


def _moved(request: Request, days: int) -> Request:
    times_s = _clock_times(request).items()
    return request.changed(**{name: min(max(time_s + days * DAY_S, 0), LATEST_CLOCK_S) for name, time_s in times_s})
