"""Runs as text for people and as JSON for programs."""

from collections.abc import Iterable, Sequence
from typing import Any

from fmt_desktop._planning.figures import Figures
from fmt_desktop._planning.money import Money
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._results import Run, RunSummary, proof
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._tables.results.columns import Column
from fmt_desktop._tables.results.figures import FIGURE
from fmt_desktop._units import counted, distance, minutes

_KEYS_OF_ONE_TRIP = (
    *("carried", "total_travel_s", "mean_travel_s", "p95_travel_s", "longest_travel_s"),
    *("vehicles_used", "fleet", "seat_use", "distance_m"),
)
_MONEY = "Cost", "Fares", "Subsidy"
_KEYS_OF_THE_WORK = "paid_s", "service_s", "empty_s", "service_m", "empty_m"
_KEYS_OF_MONEY = (
    *("currency", "cost", "for_hours", "for_km", "for_energy", "fares", "subsidy"),
    *("cost_per_passenger", "subsidy_per_passenger"),
)


def entries(source: object, keys: Iterable[str]) -> dict[str, Any]:
    return {key: getattr(source, key) for key in keys}


def money_entry(money: Money | None) -> dict[str, Any] | None:
    return money and entries(money, _KEYS_OF_MONEY)


def accounts(figures: Figures) -> dict[str, Any]:
    return entries(figures, _KEYS_OF_THE_WORK) | {"money": money_entry(figures.money)}


class GivenIds:
    """An instance may use numbers for ids, and gets them back as numbers."""

    def __init__(self, source: Scenario | MatrixInstance) -> None:
        given = (source.vehicle_ids, source.request_ids) if isinstance(source, MatrixInstance) else ((), ())
        self._vehicles, self._requests = ({str(name): name for name in names} for names in given)

    def requests(self, names: Iterable[str]) -> list[str | int]:
        return [self._requests.get(name, name) for name in names]

    def restored(self, entry: dict[str, Any]) -> dict[str, Any]:
        kinds = {"vehicle": self._vehicles, "request": self._requests}
        entry = entry | {key: ids.get(entry[key], entry[key]) for key, ids in kinds.items() if key in entry}
        return entry | {"requests": self.requests(entry["requests"])} if "requests" in entry else entry


def run_document(run: Run, run_id: int | None, source: Scenario | MatrixInstance) -> dict[str, Any]:
    report, ids, figures = run.report, GivenIds(source), Outcome.of_run(source, run).figures

    def entry(row: object, *without: str) -> dict[str, Any]:
        return ids.restored({name: value for name, value in vars(row).items() if name not in without})

    return {
        **entries(figures, _KEYS_OF_ONE_TRIP),
        **accounts(figures),
        "lower_bound_s": run.lower_bound_s,
        "optimal": run.optimal,
        "routes": [entry(row) for row in report.vehicles if row.requests],
        "passengers": [entry(row, "reason", "refused_s") for row in report.passengers if row.reason is None],
        "unserved": [
            ids.restored({"request": row.request, "reason": row.reason})
            for row in report.passengers
            if row.reason is not None
        ],
        "unserved_passengers": report.totals.unserved,
        "violations": [entry(row, "stop") for row in report.violations if row.is_broken_limit],
        "run": run_id,
        "method": run.settings.method,
        "seed": run.settings.seed,
        "iterations": run.iterations_done,
        "elapsed_s": round(run.elapsed_s, 3),
    }


def run_text(run: Run, source: Scenario | MatrixInstance) -> str:
    figures = Outcome.of_run(source, run).figures
    lines = [f"{run.scenario_name}: {counted(figures.carried, 'passenger')} carried, {figures.refused:,} unserved"]
    if figures.carried:
        lines += [
            f"Travel time: {minutes(figures.total_travel_s)} in total, mean {minutes(figures.mean_travel_s or 0)},"
            f" 95th percentile {minutes(figures.p95_travel_s or 0)}, longest {minutes(figures.longest_travel_s or 0)}",
            proof(figures.total_travel_s, run.lower_bound_s, run.optimal),
            f"Vehicles: {figures.vehicles_used} of {figures.fleet} used, {figures.seat_use or 0:.0%} of their seats"
            f" taken, {distance(figures.distance_m)} driven",
            *[", ".join(f"{name}: {FIGURE[name].text(figures)}" for name in _MONEY)] * bool(figures.money),
            "",
            _aligned(
                ("Vehicle", "Load", "Distance", "Pickups"),
                [
                    (row.vehicle, f"{row.load}/{row.seats}", distance(row.distance_m), ", ".join(row.requests))
                    for row in run.report.vehicles
                    if row.requests
                ],
            ),
        ]
    if run.report.violations:
        lines += ["", *(violation.message for violation in run.report.violations)]
    return "\n".join([*lines, "", search_text(run)])


def search_text(run: Run) -> str:
    method = "" if run.is_shift else f"{run.settings.method}, "
    search = f"{method}seed {run.settings.seed}, {counted(run.iterations_done, 'iteration')}"
    return f"Search: {search} in {run.elapsed_s:.1f} s{', stopped' * run.stopped}"


def history_text(runs: Sequence[RunSummary]) -> str:
    return _aligned(
        ("Run", "Started", "Scenario", "Method", "Seed", "Carried", "Unserved", "Total", "Score", "Name"),
        [
            (
                run.id,
                f"{run.started.astimezone():%Y-%m-%d %H:%M}",
                run.scenario_name,
                run.method,
                run.seed,
                run.carried,
                run.unserved,
                minutes(run.total_travel_s),
                "" if run.cost is None else f"{run.cost:,}",
                run.name,
            )
            for run in runs
        ],
    )


def table_text(columns: Sequence[Column], rows: Sequence[Any]) -> str:
    """Without the columns that are empty."""
    filled = [column for column in columns if any(map(column.text, rows))]
    return _aligned([column.title for column in filled], [[column.text(row) for column in filled] for row in rows])


def _aligned(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    table = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
