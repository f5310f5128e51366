"""How the best plan improved during a search."""

from collections.abc import Sequence

from fmt_desktop._drawing.chart import Chart, Series, steps
from fmt_desktop._drawing.colours import Colours
from fmt_desktop._results import Sample
from fmt_desktop._units import minutes


def convergence(
    samples: Sequence[Sample], colours: Colours, budget_s: float = 0, *, is_shift: bool = False
) -> Chart | None:
    """Only plans that carry as many as the last are drawn: one that leaves more behind has a lower total.

    A shift's samples are of its cost, which counts driving as so many minutes of travel.
    """
    samples = [sample for sample in samples if sample.unserved == samples[-1].unserved]
    if not samples:
        return None
    totals = steps([(sample.elapsed_s, sample.total_travel_s / 60) for sample in samples])
    series = [Series("Best plan", colours.accent, "line", totals), Series("", colours.accent, "dots", totals[-1:])]
    if bounds := [(s.elapsed_s, s.lower_bound_s / 60) for s in samples if s.lower_bound_s is not None]:
        series.append(Series("Lower bound", colours.good, "dashed", steps(bounds)))

    def reading(elapsed_s: float) -> list[str]:
        sample = next((sample for sample in reversed(samples) if sample.elapsed_s <= elapsed_s), None)
        if sample is None:
            return []
        values = {"Best plan": sample.total_travel_s, "Lower bound": sample.lower_bound_s}
        return [f"After {elapsed_s:.2f} s", *(f"{name}: {minutes(s)}" for name, s in values.items() if s is not None)]

    low, high = min(float(one.points[-1, 1]) for one in series), float(totals[:, 1].max())
    margin = max(0.08 * (high - low), 0.005 * high, 0.1)
    x_range = 0, 1.03 * max(budget_s, samples[-1].elapsed_s, 0.01)
    title = "Search score: travel and driving (min)" if is_shift else "Total travel time (min)"
    return Chart("Search time (s)", title, x_range, (low - margin, high + margin), tuple(series), reading=reading)
