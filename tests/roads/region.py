"""An invented region, written as a real extract: a grid of streets with two stations, far apart."""

import zipfile

import osmium
from osmium.osm.mutable import Node, Relation, Way

SOUTH, WEST, STEP = 47.0, 9.0, 0.004
ROWS, COLUMNS = 9, 60


def at(row, column):
    """Latitude and longitude."""
    return round(SOUTH + row * STEP, 6), round(WEST + column * STEP, 6)


WESTHEIM, OSTDORF = at(4, 4), at(4, 55)
STOPS = [
    ("Kirche (N-bound)", 2, 3),
    ("Kirche (S-bound)", 2.2, 3),
    ("Mühle", 6, 7),
    ("Schule", 5, 1),
    ("Far Farm", 4, 30),
    ("Osthof", 3, 53),
]


def write_region(path, form="", first_id=1, id_step=1, filler=0):
    """`filler` adds nodes that lie far outside."""
    nodes, ways = [], []

    def node(row, column, **tags):
        nodes.append(Node(id=first_id + id_step * len(nodes), location=at(row, column)[::-1], tags=tags))
        return nodes[-1].id

    def way(refs, **tags):
        ways.append(Way(id=first_id + id_step * len(ways), nodes=refs, tags=tags))
        return ways[-1].id

    grid = [[node(row, column) for column in range(COLUMNS)] for row in range(ROWS)]
    across = [way(refs, highway="residential", name=f"Straße {n}") for n, refs in enumerate(grid)]
    up = [way(list(refs), highway="residential") for refs in zip(*grid, strict=True)]
    node(4, 4, railway="station", name="Westheim")
    for offset in (0, 0.1):  # a station that is only named where its trains stop
        node(4, 55 + offset, railway="stop", name="Ostdorf")
    node(5, 5, place="village", name="Westheim")
    for name, row, column in STOPS:
        node(row, column, highway="bus_stop", name=name)
    house = [node(3.2, 3.2), node(3.2, 3.3), node(3.3, 3.3)]
    way([*house, house[0]], building="yes")
    wood = [node(6.5, 5), node(6.5, 20), node(7.5, 40), node(7.5, 20)]
    halves = way([wood[3], wood[0], wood[1]]), way(wood[1:])  # the second lies wholly outside Westheim
    for count in range(filler):
        node(-50 - count % 100, count // 100 / 10)
    turn = [("w", across[3], "from"), ("n", grid[3][4], "via"), ("w", up[4], "to")]
    relations = [
        ([("w", half, "outer") for half in halves], {"type": "multipolygon", "landuse": "forest"}),
        (turn, {"type": "restriction", "restriction": "no_left_turn"}),
        ([("w", ref, "") for ref in up], {"type": "route", "route": "bus"}),
    ]
    with osmium.SimpleWriter(osmium.io.File(str(path), form)) as writer:
        for item in nodes:
            writer.add_node(item)
        for item in ways:
            writer.add_way(item)
        for number, (members, tags) in enumerate(relations, 1):
            writer.add_relation(Relation(id=number, members=members, tags=tags))
    return path


def write_feed(path):
    """One bus to Westheim, each day of 2020."""
    places = {"F1": ("Feed Kirche", *at(2, 3)), "F2": ("Feed Bahnhof", *at(4, 3)), "F3": ("Feed Ost", *at(3, 53))}
    days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    tables = {
        "stops": ["stop_id,stop_name,stop_lat,stop_lon", *(f"{i},{n},{a},{b}" for i, (n, a, b) in places.items())],
        "routes": ["route_id,route_short_name,route_type", "L,7,3"],
        "trips": ["route_id,service_id,trip_id", "L,D,T"],
        "stop_times": [
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence",
            *("T,07:00:00,07:00:00,F1,1", "T,07:05:00,07:05:00,F2,2"),
        ],
        "calendar": [f"service_id,{days},start_date,end_date", "D,1,1,1,1,1,1,1,20200101,20201231"],
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, lines in tables.items():
            archive.writestr(f"{name}.txt", "\n".join(lines))
    return path


def write_bookings(path):
    """Two days around Westheim. The first has two good rows, a cancelled one, and one at 0, 0."""
    rows = [
        ("001", "Completed", "21.12.2026 07:05:00", *at(2, 3), 2),
        ("002", "Cancelled", "21.12.2026 07:06:00", *at(5, 1), 1),
        ("003", "Completed", "21.12.2026 07:07:00", 0, 0, 1),
        ("004", "Completed", "21.12.2026 07:08:00", *at(6, 7), 1),
        ("005", "Completed", "22.12.2026 08:00:00", *at(6, 6), 1),
    ]
    header = "Request ID,Request Status,Requested Pickup Time,Origin Lat,Origin Lng,Number of Passengers"
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path
