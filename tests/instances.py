"""Shift instances on a straight road, whose locations are 1 km and 100 s apart. The station is at one end."""

import json
from pathlib import Path


def on_a_line(vehicles, requests, locations=4, **fields):
    apart = [[abs(here - there) for there in range(locations)] for here in range(locations)]
    return {
        "station": 0,
        "vehicles": [{"location": 0, "seats": 4, "range_m": 100_000} | vehicle for vehicle in vehicles],
        "requests": requests,
        "duration_s": [[100 * steps for steps in row] for row in apart],
        "distance_m": [[1000 * steps for steps in row] for row in apart],
        **fields,
    }


def with_every_field():
    """The bus must charge before it can do anything. All can be carried."""
    bus = {"id": "bus", "range_m": 2500, "battery_m": 40_000, "available_s": 100, "done_by_s": 20_000}
    bus |= {"breaks_s": [[9000, 9600]], "end_location": 1, "wheelchair_places": 1}
    windows = {"pickup_window_s": [5000, 5600], "dropoff_window_s": [5000, 6000]}
    return on_a_line(
        [bus, {"id": 2, "location": 3, "seats": 1, "held_route": ["held"]}],
        [
            {"id": "train", "location": 2, "party": 2, "wheelchairs": 1, "arrive_by_s": 3000, "max_ride_s": 900},
            {"id": 7, "location": 0, "destination": 3, "requested_s": 4000, "booked_s": 3500, "pinned_to": "bus"},
            {"id": "across", "location": 3, "destination": 1, "requested_s": 5000, "max_travel_s": 1200, **windows},
            {"id": "held", "location": 3, "requested_s": 500},
        ],
        start_s=60,
        weights={"travel_s": 1, "km": 30},
        max_travel_s=1800,
        max_ride_s=1500,
        board_s=5,
        dwell_s=10,
        reserve_m=1000,
        chargers=[{"location": 0, "plugs": 1, "m_per_s": 20}],
        shortest_charge_s=120,
        period_s=60,
        promise_s=600,
        earlier_days=[[{"location": 1, "requested_s": 4200, "booked_s": 4200}]],
    )


def three_at_once():
    """Vehicles of one seat. Each of the three passengers arrives in 10 min only with a vehicle of their own."""
    requests = [{"id": f"R{number}", "location": 3} for number in (1, 2, 3)]
    return on_a_line([{"id": "V1", "seats": 1}, {"id": "V2", "seats": 1}], requests, max_travel_s=1500)


def saved(document, name="shift.json"):
    """In the working folder."""
    Path(name).write_text(json.dumps(document))
    return name
