"""The charts of a run."""

from collections.abc import Collection, Sequence

import numpy as np

from fmt_desktop._drawing.basemap import round_length
from fmt_desktop._drawing.chart import Chart, Series
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._planning.yardstick import savings_by_seat_use
from fmt_desktop._results import PassengerRow, Report, Sample
from fmt_desktop._roads.projection import Points

_MOST_BARS = 600


def convergence(samples: Sequence[Sample], colours: Colours, budget_s: float = 0) -> Chart | None:
    """Only plans that carry as many as the last are drawn: one that leaves more behind has a lower total."""
    samples = [sample for sample in samples if sample.unserved == samples[-1].unserved]
    if not samples:
        return None
    totals = steps([(sample.elapsed_s, sample.total_travel_s / 60) for sample in samples])
    series = [Series("Best plan", colours.accent, "line", totals)]
    if bounds := [(s.elapsed_s, s.lower_bound_s / 60) for s in samples if s.lower_bound_s is not None]:
        series.append(Series("Lower bound", colours.good, "dashed", steps(bounds)))
    low, high = min(float(one.points[-1, 1]) for one in series), float(totals[0, 1])
    margin = max(0.08 * (high - low), 0.005 * high, 0.1)
    x_range = 0, max(budget_s, samples[-1].elapsed_s, 0.01)
    return Chart("Search time (s)", "Total travel time (min)", x_range, (low - margin, high + margin), tuple(series))


def steps(points: Sequence[tuple[float, float]]) -> Points:
    x, y = np.array(points, float).T
    return np.column_stack([np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]])


def by_travel_time(report: Report) -> list[PassengerRow]:
    """The carried requests, longest first: the order of the bars in `wait_and_ride`."""
    return sorted((row for row in report.passengers if row.vehicle), key=lambda row: -(row.travel_s or 0))


def wait_and_ride(report: Report, colours: Colours, chosen: Collection[str] = ()) -> Chart | None:
    rows = by_travel_time(report)
    if not rows:
        return None
    numbers = np.arange(1, len(rows) + 1)
    wait, total = np.array([(row.wait_s, row.travel_s) for row in rows], float).T / 60
    limit = np.array([np.inf if row.limit_s is None else row.limit_s / 60 for row in rows])
    # Far more bars than pixels would only be slow to draw.
    stride = -(-len(rows) // _MOST_BARS)
    drawn = (numbers - 1) % stride == 0
    half = 0.4 if len(rows) <= 120 else 0.5
    is_chosen, is_over = np.array([row.request in chosen for row in rows]), total > limit

    def bars(name: str, colour: str, bottom: np.ndarray, top: np.ndarray, which: np.ndarray) -> Series:
        return Series(
            name, colour, "bars", np.column_stack([numbers - half, numbers + stride - 1 + half, bottom, top])[which]
        )

    series = [
        bars("Wait", colours.routes[1], 0 * wait, wait, drawn),
        bars("Ride", colours.routes[0], wait, total, drawn),
    ]
    if is_over.any():
        series.append(bars("Over the limit", colours.bad, limit, total, is_over))
    if is_chosen.any():
        series.append(bars("Selected", colours.text, wait, total, is_chosen & (np.cumsum(is_chosen) <= _MOST_BARS)))
    # A limit far above every trip would flatten the bars; the legend then gives it.
    top = max(float(total.max()), 0.5)
    top = max(top, float(limit[limit <= 3 * top].max(initial=0))) * 1.06
    if np.isfinite(limit).any():
        name = "Limit" if limit.min() < top else f"Limit ({limit.min():g} min, above the chart)"
        levels = np.minimum(limit[drawn], 2 * top)
        outline = steps([*zip(numbers[drawn] - 0.5, levels, strict=True), (len(rows) + 0.5, levels[-1])])
        series.append(Series(name, colours.bad, "dashed", outline))
    return Chart("Requests, longest trip first", "Minutes", (0.5, len(rows) + 0.5), (0, top), tuple(series), True)


def saving_against_seat_use(report: Report, colours: Colours) -> Chart | None:
    """The paper's Fig. 3, with a dot for each trip."""
    points = 100 * np.array(savings_by_seat_use(report)).reshape(-1, 2)
    if not len(points):
        return None
    right, opacity = max(104, points[:, 0].max() + 4), 0.9 if len(points) < 30 else 0.45
    series = (
        Series("", colours.quiet, "dashed", np.array([(0, 0), (right, 0)])),
        Series("A trip that gains", faded(colours.routes[0], opacity), "dots", points[points[:, 1] >= 0]),
        Series("That loses", faded(colours.bad, opacity), "dots", points[points[:, 1] < 0]),
    )
    y_range = min(0, points[:, 1].min()) - 6, max(0, points[:, 1].max()) + 6
    return Chart("Seats taken (%)", "Time saved (%)", (0, right), y_range, series)


def savings(report: Report, colours: Colours) -> Chart | None:
    saved = np.array([row.saving_s for row in report.passengers if row.saving_s is not None for _ in range(row.party)])
    if not len(saved):
        return None
    step = round_length(max(float(np.ptp(saved)) / 60 / 15, 1))
    bins, counts = np.unique(saved / 60 // step, return_counts=True)
    bars = np.column_stack([(bins + 0.05) * step, (bins + 0.95) * step, 0 * counts, counts])
    series = (
        Series("Gain", colours.routes[0], "bars", bars[bins >= 0]),
        Series("Lose", colours.bad, "bars", bars[bins < 0]),
    )
    x_range = min(bins[0], -1) * step, max(bins[-1] + 1, 1) * step
    return Chart("Minutes saved against today's transit", "Passengers", x_range, (0, counts.max() * 1.08), series)
