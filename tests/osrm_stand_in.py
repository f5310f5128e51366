"""A server on loopback that answers as osrm-routed 26.10 does, for a town with a street every 100 m northwards.

A vehicle drives east or west and then north or south: at 20 m a second, but 10 westwards. Nothing leaves the
island north of 5 km, and beyond 9 km there are no roads.
"""

import json
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from math import dist
from threading import Event, Thread
from urllib.parse import parse_qs

from fmt_desktop._scenario.model import Scenario
from tests.towns import at

_PLANE = Scenario().projection


class Refusal(Exception):
    pass


class StandIn(ThreadingHTTPServer):
    daemon_threads = False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests = []
        self.max_table_size, self.max_route_size, self.slowness = 100, 500, 1
        self.reply = None  # a status and a body, whatever is asked
        self.answering = {"table": Event(), "route": Event()}
        self.resume()
        self._thread = Thread(target=self.serve_forever, args=(0.01,))
        self._thread.start()

    def stall(self, *services):
        for service in services or self.answering:
            self.answering[service].clear()

    def resume(self):
        for event in self.answering.values():
            event.set()

    def stop(self):
        self.resume()
        self.shutdown()
        self._thread.join()
        self.server_close()

    def count(self, service):
        return sum(request.startswith(f"/{service}/") for request in self.requests)

    def answer(self, request):
        path, _, query = request.partition("?")
        steps, options = path.split("/"), {name: values[0] for name, values in parse_qs(query).items()}
        if len(steps) != 5 or steps[1] not in self.answering:
            raise Refusal("InvalidUrl", f'URL string malformed close to position 3: "{path[:6]}"')
        self.answering[steps[1]].wait()
        asked = _PLANE.to_metres([tuple(map(float, pair.split(","))) for pair in steps[4].split(";")]).tolist()
        if len(asked) < 2:
            raise Refusal("InvalidOptions", "Number of coordinates needs to be at least two.")
        for number, (_, north) in enumerate(asked):
            if north > 9000:
                raise Refusal("NoSegment", f"Could not find a matching segment for coordinate {number}")
        points = [(min(east, 20_000), round(north, -2)) for east, north in asked]
        waypoints = [
            {"distance": dist(*pair), "name": "", "location": _degrees(pair[0])}
            for pair in zip(points, asked, strict=True)
        ]
        return {"code": "Ok"} | (self._table if steps[1] == "table" else self._route)(points, waypoints, options)

    def _table(self, points, waypoints, options):
        sources, destinations = ([int(n) for n in options[end].split(";")] for end in ("sources", "destinations"))
        if len(sources) * len(destinations) > self.max_table_size**2:
            raise Refusal("TooBig", "Too many table coordinates")
        drives = [
            [self._drive(points[source], points[destination]) for destination in destinations] for source in sources
        ]
        return {
            f"{name}s": [[drive and drive[name] for drive in row] for row in drives]
            for name in options.get("annotations", "duration").split(",")
        } | {"sources": [waypoints[n] for n in sources], "destinations": [waypoints[n] for n in destinations]}

    def _route(self, points, waypoints, options):
        if len(points) > self.max_route_size:
            raise Refusal("TooBig", f"Number of entries {len(points)} is higher than current maximum")
        legs = []
        for start, end in pairwise(points):
            if (drive := self._drive(start, end)) is None:
                raise Refusal("NoRoute", "Impossible route between points")
            corners = [_degrees(point) for point in (start, (end[0], start[1]), end, end)]
            steps = [{"geometry": {"type": "LineString", "coordinates": pair}} for pair in pairwise(corners)]
            legs.append(drive | {"steps": steps if options.get("steps") == "true" else []})
        return {"routes": [{"legs": legs}], "waypoints": waypoints}

    def _drive(self, start, end):
        if start[1] > 5000 >= end[1]:
            return None
        metres = abs(end[0] - start[0]) + abs(end[1] - start[1])
        seconds = (metres + max(0, start[0] - end[0])) / 20 * self.slowness
        return {"duration": round(seconds, 1), "distance": round(metres, 1)}


def _degrees(point):
    return [round(at(*point)[name], 6) for name in ("lon", "lat")]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        try:
            status, body = self.server.reply or (200, self.server.answer(self.path))
        except Refusal as refusal:
            status, body = 400, dict(zip(("code", "message"), refusal.args, strict=True))
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        with suppress(OSError):  # the program may have hung up
            self.send_response(status)
            self.send_header("Content-Length", str(len(data)))
            self.send_header("Location", f"{self.server.address}/elsewhere")
            self.end_headers()
            self.wfile.write(data)

    def log_message(self, *_):
        pass
