"""How long the passengers take, and what they save against today's transit."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fmt_desktop._drawing.basemap import round_length
from fmt_desktop._drawing.chart import Chart, Series, steps
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._planning.yardstick import saving_of
from fmt_desktop._results import PassengerRow, Report
from fmt_desktop._scenario.values import Ref
from fmt_desktop._units import clock, counted, minutes

_MOST_BARS = 4000


def wait_and_ride(report: Report, colours: Colours) -> Chart | None:
    carried = sorted((row for row in report.passengers if row.vehicle), key=lambda row: -(row.travel_s or 0))
    if not carried:
        return None
    stride = -(-len(carried) // _MOST_BARS)  # more would only be slow to draw
    rows, numbers = carried[::stride], np.arange(1, len(carried) + 1, stride)
    wait, total = np.array([(row.wait_s, row.travel_s) for row in rows], float).T / 60
    limit = np.array([np.inf if row.limit_s is None else row.limit_s / 60 for row in rows])
    half = 0.4 if len(rows) <= 120 else 0.5

    def bars(bottom: np.ndarray, top: np.ndarray) -> np.ndarray:
        return np.column_stack([numbers - half, numbers + stride - 1 + half, bottom, top])

    marks = (lambda n: _journey(rows[n])), (lambda n: _refs(rows[n : n + 1]))
    series = [
        Series("Wait", colours.routes[1], "bars", bars(0 * wait, wait), *marks),
        Series("Ride", colours.routes[0], "bars", bars(wait, total), *marks),
    ]
    if (is_over := total > limit).any():
        series.append(Series("Over the limit", colours.bad, "bars", bars(limit, total)[is_over]))
    # A limit far above every trip would flatten the bars; the legend then gives it.
    top = max(float(total.max()), 0.5)
    top = max(top, float(limit[limit <= 3 * top].max(initial=0))) * 1.06
    if np.isfinite(limit).any():
        name = "Limit" if limit.min() < top else f"Limit ({limit.min():g} min, above the chart)"
        levels = np.minimum(limit, 2 * top)
        changes = np.flatnonzero(np.diff(levels, prepend=-1))
        corners = [*zip(numbers[changes] - 0.5, levels[changes], strict=True), (len(carried) + 0.5, levels[-1])]
        series.append(Series(name, colours.bad, "dashed", steps(corners)))
    return Chart("Requests, longest trip first", "Minutes", (0.5, len(carried) + 0.5), (0, top), tuple(series), True)


def _journey(row: PassengerRow) -> list[str]:
    waits = "Waits" if row.arrive_by_s is None else "Arrives early by"
    return [
        f"{row.request}: {row.place} → {row.destination or 'the station'}",
        f"Picked up at {_minute(row.pickup_s)} by {row.vehicle}",
        f"{waits} {minutes(row.wait_s or 0)}, rides {minutes(row.ride_s or 0)}",
    ]


def savings(report: Report, colours: Colours) -> Chart | None:
    saved = [(row.saving_s / 60, row) for row in report.passengers if row.saving_s is not None]
    if not saved:
        return None
    step, groups = round_length(max(np.ptp([gain for gain, _ in saved]) / 15, 1)), defaultdict(list)
    for gain, row in saved:
        groups[int(gain // step)].append(row)
    counts = {number: sum(row.party for row in rows) for number, rows in groups.items()}

    def bars(name: str, colour: str, numbers: list[int]) -> Series:
        def words(at: int) -> list[str]:
            least, most = sorted(abs(edge * step) for edge in (numbers[at], numbers[at] + 1))
            return [f"{name} {least:g} to {most:g} min: {counted(counts[numbers[at]], 'passenger')}"]

        points = np.array([((n + 0.05) * step, (n + 0.95) * step, 0, counts[n]) for n in numbers]).reshape(-1, 4)
        return Series(name, colour, "bars", points, words, lambda at: _refs(groups[numbers[at]]))

    series = (
        bars("Gain", colours.routes[0], sorted(number for number in groups if number >= 0)),
        bars("Lose", colours.bad, sorted(number for number in groups if number < 0)),
    )
    x_range, y_range = (min(*groups, -1) * step, (max(*groups, 0) + 1) * step), (0, max(counts.values()) * 1.08)
    return Chart("Minutes saved against today's transit", "Passengers", x_range, y_range, series)


def saving_against_seat_use(report: Report, colours: Colours) -> Chart | None:
    """The paper's Fig. 3, with a dot for those whom a vehicle sets down together."""
    seats, together = {row.vehicle: row.seats for row in report.vehicles}, defaultdict(list)
    for row in report.passengers:
        if row.vehicle is not None and row.travel_s is not None:
            together[row.vehicle, row.dropoff_s].append(row)
    trips = [
        (100 * sum(row.party for row in rows) / seats[vehicle], 100 * saving.share, rows)
        for (vehicle, _), rows in together.items()
        if (saving := saving_of(rows))
    ]
    if not trips:
        return None

    def dots(name: str, colour: str, own: list[tuple[float, float, list[PassengerRow]]]) -> Series:
        def words(at: int) -> list[str]:
            taken, saved, rows = own[at]
            return [
                f"{rows[0].vehicle}, arriving at {_minute(rows[0].dropoff_s)}",
                f"{counted(sum(row.party for row in rows), 'passenger')}, in {taken:.0f}% of its seats",
                f"{abs(saved):.0f}% {'less' if saved >= 0 else 'more'} time than by today's transit",
            ]

        points = np.array([trip[:2] for trip in own]).reshape(-1, 2)
        return Series(name, colour, "dots", points, words, lambda at: _refs(own[at][2]), opacity)

    right, opacity = max(100, *(trip[0] for trip in trips)) + 4, 0.9 if len(trips) < 30 else 0.45
    series = (
        Series("", colours.quiet, "dashed", np.array([(0, 0), (right, 0)])),
        dots("A trip that gains", colours.routes[0], [trip for trip in trips if trip[1] >= 0]),
        dots("That loses", colours.bad, [trip for trip in trips if trip[1] < 0]),
    )
    shares = [0, *(trip[1] for trip in trips)]
    margin = 2 + 0.06 * (max(shares) - min(shares))
    return Chart("Seats taken (%)", "Time saved (%)", (0, right), (min(shares) - margin, max(shares) + margin), series)


def _refs(rows: Sequence[PassengerRow]) -> list[Ref]:
    return [Ref("request", row.request) for row in rows]


def _minute(time_s: int | None) -> str:
    return clock((time_s or 0) // 60 * 60)
