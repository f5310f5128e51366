"""Results as Markdown tables, a row at a time."""

from time import perf_counter


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def timed(action, *arguments, **options):
    """What it returns, and the seconds that it took."""
    began = perf_counter()
    return action(*arguments, **options), perf_counter() - began


def over(total_s, best_s):
    """In percent."""
    return 100 * (total_s / max(best_s, 1) - 1)


def proved_gap(result):
    """In percent, and 100 without a bound."""
    total_s = result.evaluation.total_travel_s
    return 100 * (total_s - (result.lower_bound_s or 0)) / max(total_s, 1)
