"""The service that each size of fleet gives."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from fmt_desktop._drawing.chart import Chart, Series
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._planning.shift.fleet_sizes import Service, Target
from fmt_desktop._units import counted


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

    def words(variant: str, at: int) -> list[str]:
        size, worst, mean, best = variants[variant][at]
        return [
            ", ".join(filter(None, [counted(size, "vehicle"), variant])),
            f"{mean:.1f}% within {target.within_min:g} min",
            *[f"Draws from {worst:.1f}% to {best:.1f}%"] * (worst < best),
        ]

    every = np.concatenate(list(variants.values()))
    left, right = every[:, 0].min() - 0.5, every[:, 0].max() + 0.5
    half = (right - left) / 200
    for number, (name, rows) in enumerate(variants.items()):
        (sizes, low, mean, high), colour = np.array(rows).T, colours.route(number).name()
        sizes = sizes + (number - (len(variants) - 1) / 2) * 2 * half
        spread = np.column_stack([sizes - half, sizes + half, low, high])
        series += [
            Series("" if number else "Worst to best day", colour, "bars", spread, partial(words, name), opacity=0.35),
            Series(name or "Mean", colour, "line", np.column_stack([sizes, mean])),
            Series("", colour, "dots", np.column_stack([sizes, mean])),
        ]
    series.append(Series("Target", colours.bad, "dashed", np.array([(left, target.percent), (right, target.percent)])))
    y_range = max(0, min(every[:, 1].min(), target.percent) - 4), 100.5
    return Chart("Vehicles", f"Within {target.within_min:g} min (%)", (left, right), y_range, tuple(series), True)
