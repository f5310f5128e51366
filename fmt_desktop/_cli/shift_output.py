"""A planned or simulated shift as text for people and as JSON for programs."""

from collections.abc import Callable, Iterator
from typing import Any

from fmt_desktop._cli.output import GivenIds, accounts, entries, search_text, table_text
from fmt_desktop._errors import listed
from fmt_desktop._planning.money import HOW_TO_PRICE
from fmt_desktop._planning.outcome import Outcome
from fmt_desktop._planning.shift.setup import Setup
from fmt_desktop._planning.yardstick import saving_in_words
from fmt_desktop._results import PLANNED_SHIFT, PassengerRow, VisitRow
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import Ref, Scenario
from fmt_desktop._tables.results.figures import applying
from fmt_desktop._tables.results.plan_columns import VEHICLES
from fmt_desktop._units import clock, counted

_KEYS = (
    *("mean_wait_s", "median_wait_s", "p95_wait_s", "mean_ride_s", "mean_travel_s", "detour", "distance_m"),
    *("empty_share", "occupancy", "passengers_per_vehicle_hour", "energy_kwh", "lowest_range_m", "mean_saving_s"),
    *("connections_made", "connections_asked"),
)


def shift_document(outcome: Outcome, run_id: int | None, shift: Setup | MatrixInstance) -> dict[str, Any]:
    run, report, figures = outcome.run, outcome.report, outcome.figures
    assert run is not None
    rows, ids, location = report.passengers, GivenIds(outcome.given), _numbering(shift)

    def visit_entry(visit: VisitRow) -> dict[str, Any]:
        entry: dict[str, Any] = {"location": location(visit.place), "time_s": visit.time_s}
        entry |= {key: ids.requests(names) for key in ("dropoffs", "pickups") if (names := getattr(visit, key))}
        return entry if visit.charge_until_s is None else entry | {"charge_until_s": visit.charge_until_s}

    return {
        "requests": len(rows),
        "carried": sum(row.vehicle is not None for row in rows),
        "refused": sum(row.reason is not None for row in rows),
        "carried_passengers": figures.carried,
        "refused_passengers": figures.refused,
        **entries(figures, _KEYS),
        "cost": figures.score,
        **accounts(figures),
        "violations": [ids.restored(vars(row)) for row in report.violations],
        "passengers": [ids.restored(vars(row)) for row in rows if row.vehicle is not None],
        "refusals": [
            ids.restored({"request": row.request, "time_s": row.refused_s, "reason": row.reason})
            for row in rows
            if row.reason
        ],
        "itineraries": [
            ids.restored({"vehicle": vehicle, "visits": [*map(visit_entry, visits)]})
            for vehicle, visits in report.itineraries.items()
        ],
        "answers": [ids.restored(_answer(row)) for row in rows if row.answered_s is not None],
        "broken_promises": ids.requests(row.request for row in rows if row.breaks_promise),
        "run": run_id,
        "seed": run.settings.seed,
        "iterations": run.iterations_done,
        "stopped": run.stopped,
        "elapsed_s": round(run.elapsed_s, 3),
    }


def _numbering(shift: Setup | MatrixInstance) -> Callable[[Ref], int]:
    if isinstance(shift, MatrixInstance):
        return lambda place: int(place.id)
    return {place: number for number, place in enumerate(shift.locations)}.__getitem__


def _answer(row: PassengerRow) -> dict[str, Any]:
    window_s = None if row.promised_from_s is None else [row.promised_from_s, row.promised_until_s]
    return {"request": row.request, "answered_s": row.answered_s, "pickup_window_s": window_s}


def shift_text(outcome: Outcome, run_id: int | None) -> str:
    return "\n\n".join(filter(None, _paragraphs(outcome, run_id)))


def _paragraphs(outcome: Outcome, run_id: int | None) -> Iterator[str]:
    run, report, (start_s, end_s) = outcome.run, outcome.report, outcome.span_s
    assert run is not None
    is_generated = isinstance(outcome.given, Scenario) and outcome.given.shift.demand == "generator"
    yield (
        f"{run.scenario_name}: {clock(start_s)} to {clock(end_s - end_s % 60)},"
        f" {counted(len(report.vehicles), 'vehicle')},"
        f" {counted(len(report.passengers), 'request')}{' (generated)' * is_generated}"
    )
    yield "\n".join(f"{figure.name:18}{figure.text(outcome.figures)}" for figure in applying(outcome.figures))
    if outcome.figures.money is None and isinstance(outcome.given, Scenario):
        yield HOW_TO_PRICE
    refusals = [f"{row.request} at {row.place} is refused. {row.reason}" for row in report.passengers if row.reason]
    findings = [saving_in_words(report.passengers), listed(refusals), *(row.message for row in report.violations)]
    yield "\n".join(filter(None, findings))
    if run.settings.method == PLANNED_SHIFT:
        yield table_text([c for c in VEHICLES if any(map(c.value, outcome.vehicles))], outcome.vehicles)
        yield search_text(run)
    if run_id is not None:
        yield f"Logged as run {run_id}."
