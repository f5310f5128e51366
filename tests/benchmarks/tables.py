"""Results as Markdown tables, a row at a time."""


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def over(total_s, best_s):
    """In percent."""
    return 100 * (total_s / max(best_s, 1) - 1)


def proved_gap(result):
    """In percent, and 100 without a bound."""
    total_s = result.evaluation.total_travel_s
    return 100 * (total_s - (result.lower_bound_s or 0)) / max(total_s, 1)
