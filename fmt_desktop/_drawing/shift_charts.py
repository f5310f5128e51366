"""The charts of a shift, and of a sweep of fleets."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fmt_desktop._drawing.chart import Chart, Series
from fmt_desktop._drawing.charts import steps
from fmt_desktop._drawing.colours import Colours, faded
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.sweep import Service, Target

_SAMPLES = 480
_MOST_LINES = 9


def charge_over_time(outcome: Outcome, colours: Colours) -> Chart | None:
    times_s, ranges_km = np.linspace(*outcome.span_s, _SAMPLES), {}
    for row in outcome.report.vehicles:
        points = [(outcome.span_s[0], row.range_m)]
        for event in outcome.events[row.vehicle]:
            points += [(event.start_s, points[-1][1]), (event.end_s, event.range_m)]
        ranges_km[row.vehicle] = np.interp(times_s, *np.transpose(points)) / 1000
    if not ranges_km:
        return None
    every = np.array(list(ranges_km.values()))
    numbers = {vehicle.id: number for number, vehicle in enumerate(outcome.scenario.vehicles)}
    if len(ranges_km) > _MOST_LINES:
        ranges_km = {"Fullest": every.max(axis=0), "Mean": every.mean(axis=0), "Lowest": every.min(axis=0)}
        numbers = {"Fullest": 2, "Mean": 0, "Lowest": 1}
    series = [
        Series(name[:20], colours.route(numbers[name]), "line", np.column_stack([times_s, values]))
        for name, values in ranges_km.items()
    ]
    reserve = np.array([(time_s, outcome.scenario.shift.reserve_km) for time_s in outcome.span_s])
    series.append(Series("Reserve", colours.bad, "dashed", reserve))
    top = max(every.max(), reserve[0, 1], 1) * 1.05
    return Chart("Time", "Range left (km)", outcome.span_s, (0, top), tuple(series), clock_x=True)


def waiting_over_time(outcome: Outcome, colours: Colours) -> Chart:
    times_s, rows = np.linspace(*outcome.span_s, _SAMPLES), outcome.report.passengers

    def so_far(moments_s: Sequence[float | None]) -> np.ndarray:
        known = [
            time_s for time_s, row in zip(moments_s, rows, strict=True) if time_s is not None for _ in range(row.party)
        ]
        return np.searchsorted(np.sort(known), times_s, "right")

    came, went = (so_far([row.waiting_s[end] for row in rows]) for end in (0, 1))
    boarded, arrived = so_far([row.pickup_s for row in rows]), so_far([row.dropoff_s for row in rows])
    refused = so_far([(row.refused_s or row.requested_s) if row.reason else None for row in rows])
    counts = {
        "Aboard": (colours.routes[0], boarded - arrived),
        "Waiting": (colours.routes[1], came - went),
        **({"Refused so far": (colours.bad, refused)} if refused.any() else {}),
    }
    series = tuple(
        Series(name, colour, "line", steps(list(zip(times_s, values, strict=True))))
        for name, (colour, values) in counts.items()
    )
    top = max(4, *(values.max() for _, values in counts.values())) * 1.08
    return Chart("Time", "Passengers", outcome.span_s, (0, top), series, clock_x=True)


def service_by_fleet(services: Sequence[Service], target: Target, colours: Colours) -> Chart | None:
    """A line through the means, and a bar from the worst draw to the best."""
    if not services:
        return None
    variants, series = defaultdict(list), []
    for service in sorted(services, key=lambda service: service.fleet.vehicles):
        percents = service.percents(target)
        variants[service.fleet.variant].append(
            (service.fleet.vehicles, min(percents), np.mean(percents), max(percents))
        )
    every = np.concatenate(list(variants.values()))
    left, right = every[:, 0].min() - 0.5, every[:, 0].max() + 0.5
    half = (right - left) / 200
    for number, (name, rows) in enumerate(variants.items()):
        (sizes, low, mean, high), colour = np.array(rows).T, colours.route(number)
        sizes = sizes + (number - (len(variants) - 1) / 2) * 2 * half
        series += [
            Series(
                "" if number else "Worst to best draw",
                faded(colour, 0.35),
                "bars",
                np.column_stack([sizes - half, sizes + half, low, high]),
            ),
            Series(name or "Mean", colour, "line", np.column_stack([sizes, mean])),
            Series("", colour, "dots", np.column_stack([sizes, mean])),
        ]
    series.append(Series("Target", colours.bad, "dashed", np.array([(left, target.percent), (right, target.percent)])))
    y_range = max(0, min(every[:, 1].min(), target.percent) - 4), 100.5
    return Chart("Vehicles", f"Within {target.within_min:g} min (%)", (left, right), y_range, tuple(series), True)
