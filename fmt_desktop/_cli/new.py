"""The `new` command."""

from argparse import Namespace
from collections.abc import Callable

from fmt_desktop._errors import UserError
from fmt_desktop._planning.create import create_scenario
from fmt_desktop._scenario import file
from fmt_desktop._scenario.values import Point
from fmt_desktop._units import counted


def new_scenario(arguments: Namespace, tell: Callable[[str], None]) -> None:
    out, (lat, lon) = arguments.out, arguments.station
    tables = arguments.stops, arguments.vehicles, arguments.requests
    if out.exists() and any(path and path.exists() and out.samefile(path) for path in (arguments.map, *tables)):
        raise UserError(f"{out}: is one of the input files. Name another file for the scenario.")
    scenario, warnings = create_scenario(out.stem, arguments.map, Point(lat=lat, lon=lon), *tables)
    for warning in warnings:
        tell(f"Warning: {warning}")
    file.save(out, scenario)
    counts = ", ".join(counted(len(scenario.items(kind)), kind) for kind in ("stop", "vehicle", "request"))
    tell(f"Wrote {out}: {counts}.")
