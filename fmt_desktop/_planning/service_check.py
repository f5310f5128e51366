"""A first try of a routing service, before any plan depends on it."""

from collections.abc import Callable

import numpy as np

from fmt_desktop._errors import UserError
from fmt_desktop._scenario.model import Scenario
from fmt_desktop._units import distance, minutes

_AWAY_M = 1_000


def try_service(address: str, scenario: Scenario, checkpoint: Callable[[], None]) -> str:
    """Asks for all that planning will, between the station and a point nearby. Raises UserError."""
    from fmt_desktop._roads.server.service import RoutingService
    from fmt_desktop._roads.server.travel import ServiceTravel

    if scenario.station is None:
        raise UserError("The test asks about the roads at the station. Place one on the map first.")
    service, failures = RoutingService(address), list[str]()
    service.on_failure = failures.append
    travel = ServiceTravel.by(service, scenario.projection, (scenario.station.lon, scenario.station.lat))
    stop = next((stop for stop in scenario.stops if not stop.closed), None)
    station = scenario.in_metres([scenario.station])
    start = scenario.in_metres([stop]) if stop else station + np.array([0, _AWAY_M])
    snaps = travel.snap(np.concatenate([start, station]), checkpoint)
    seconds, metres = travel.tables(snaps, checkpoint)

    def never() -> bool:
        checkpoint()
        return False

    travel.shapes(snaps, [(0, 1)], never)
    if failures:
        raise UserError(failures[0])
    name = stop.label if stop else f"{distance(_AWAY_M)} north"
    if seconds[0, 1] < 0:
        return f"It answers, though it knows no road from {name} to the station."
    return f"It works: from {name} to the station is {minutes(seconds[0, 1])} and {distance(metres[0, 1])}."
