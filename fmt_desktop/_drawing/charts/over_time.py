"""The vehicles' charge and the passengers, along the clock."""

from collections.abc import Collection, Sequence

import numpy as np

from fmt_desktop._drawing.chart import Chart, Series, steps
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._roads.projection import Points
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock

_SAMPLES = 480
_MOST_LINES = 9


def charge_over_time(outcome: Outcome, colours: Colours, chosen: Collection[Ref] = ()) -> Chart | None:
    """A large fleet is summed up in three lines, beside those of the `chosen` vehicles."""
    lines = {row.vehicle: _range_km(outcome, row.vehicle, row.range_m) for row in outcome.report.vehicles}
    if not lines:
        return None
    numbers = {vehicle.id: number for number, vehicle in enumerate(outcome.scenario.vehicles)}
    is_large = len(lines) > _MOST_LINES
    drawn = [vehicle for vehicle in lines if not is_large or Ref("vehicle", vehicle) in chosen][:_MOST_LINES]
    series = _summed_up(outcome, lines, colours) if is_large else []
    series += (
        Series(name[:20], colours.route(numbers[name]).name(), "line", lines[name], owner=Ref("vehicle", name))
        for name in drawn
    )
    told = tuple(series)

    def reading(time_s: float) -> list[str]:
        return [_minute(time_s), *(f"{one.name}: {np.interp(time_s, *one.points.T):,.0f} km" for one in told)]

    reserve_km = outcome.scenario.shift.reserve_km * outcome.is_shift  # one trip may use all of its range
    if reserve_km:
        series.append(Series("Reserve", colours.bad, "dashed", np.array([(s, reserve_km) for s in outcome.span_s])))
    every_km = np.concatenate([[0, 1], *(one.points[:, 1] for one in series)])
    y_range = every_km.min(), every_km.max() * 1.05
    return Chart("Time", "Range left (km)", outcome.span_s, y_range, tuple(series), clock_x=True, reading=reading)


def _range_km(outcome: Outcome, vehicle: str, range_m: int) -> Points:
    points = [(outcome.span_s[0], range_m)]
    for event in outcome.events[vehicle]:
        if event.range_m != points[-1][1]:
            points += [(event.start_s, points[-1][1]), (event.end_s, event.range_m)]
    return np.array([*points, (outcome.span_s[1], points[-1][1])]) / (1, 1000)


def _summed_up(outcome: Outcome, lines: dict[str, Points], colours: Colours) -> list[Series]:
    times_s, ids = np.linspace(*outcome.span_s, _SAMPLES), list(lines)
    every = np.array([np.interp(times_s, *line.T) for line in lines.values()])

    def extreme(name: str, colour: str, whose: np.ndarray) -> Series:
        points = np.column_stack([times_s, every[whose, np.arange(_SAMPLES)]])
        return Series(name, colour, "line", points, refs=lambda row: [Ref("vehicle", ids[whose[row]])])

    return [
        extreme("Fullest", colours.good, every.argmax(axis=0)),
        Series("Mean", colours.quiet, "line", np.column_stack([times_s, every.mean(axis=0)])),
        extreme("Lowest", colours.warning, every.argmin(axis=0)),
    ]


def waiting_over_time(outcome: Outcome, colours: Colours) -> Chart | None:
    rows, (start_s, end_s) = outcome.report.passengers, outcome.span_s
    if not rows:
        return None
    parties = np.array([row.party for row in rows])

    def count(name: str, colour: str, spans_s: Sequence[tuple[float, float]]) -> Series:
        """Of the passengers who are within their span."""
        from_s, until_s = np.clip(np.array(spans_s, float), start_s, end_s + 1).T
        times_s, at = np.unique(np.concatenate([from_s, until_s, [start_s, end_s + 1]]), return_inverse=True)
        counts = np.bincount(at, np.concatenate([parties, -parties, [0, 0]])).cumsum()

        def refs(row: int) -> list[Ref]:
            time_s = times_s[(row + 1) // 2]
            return [Ref("request", rows[n].request) for n in np.flatnonzero((from_s <= time_s) & (time_s < until_s))]

        return Series(name, colour, "line", steps(np.column_stack([times_s, counts]))[:-1], refs=refs)

    series = [
        count("Aboard", colours.routes[0], [(row.pickup_s or 0, row.dropoff_s or 0) for row in rows]),
        count("Waiting", colours.routes[1], [row.waiting_s for row in rows]),
    ]
    if any(row.reason for row in rows):
        refused_s = [(row.refused_s or row.requested_s, np.inf) if row.reason else (0, 0) for row in rows]
        series.append(count("Refused so far", colours.bad, refused_s))

    def reading(time_s: float) -> list[str]:
        now = (np.interp(time_s, *one.points.T) for one in series)
        return [_minute(time_s), *(f"{one.name}: {value:,.0f}" for one, value in zip(series, now, strict=True))]

    top = max(4, *(one.points[:, 1].max() for one in series))
    y_range = -0.02 * top, 1.08 * top
    return Chart("Time", "Passengers", outcome.span_s, y_range, tuple(series), clock_x=True, reading=reading)


def _minute(time_s: float) -> str:
    return clock(int(time_s) // 60 * 60)
