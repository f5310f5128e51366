"""What the words of a column's title say that it holds. Its cells then have to agree: see `matching`."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from fmt_desktop._tables.vocabulary.fields import Kind, field_named, folded

# Each sense, and the words that have it.
_WORDS = {
    "pickup": "pickup pickups pick pu origin orig o source boarding board abhol abholung einstieg herkunft",
    "dropoff": "dropoff dropoffs drop do destination dest d alighting alight ziel ausstieg appointment appt due",
    "from": "from start starts started begin open opens von ab",
    "to": "to end ends ended until till finish close closes nach bis ende",
    "leave": "departure depart departs dep leave leaves abfahrt abfahrts",
    "arrive": "arrival arrive arrives arr ankunft ankunfts",
    "requested": "requested req desired wanted preferred ready wunsch gewunschte appointment appt deadline due by",
    "scheduled": "scheduled schedule sched sch planned plan promised negotiated estimated est eta geplante soll",
    "actual": "actual act performed perform completed real ist",
    "booked": "created creation create booked reserved called call ordered placed submitted received entered erstellt",
    "booking": "booking reservation order buchung buchungs",
    "request": "request rq",
    "trip": "trip travel job journey fahrt",
    "ride": "ride riding onboard",
    "earliest": "earliest early fruheste",
    "latest": "latest late spateste",
    "window": "window tw fenster",
    "lat": "lat latitude breite breitengrad latitud y",
    "lon": "lon lng long longitude lange langengrad longitud x",
    "position": "coordinates coords coord koordinaten position gps latlon latlng latlong",
    "place": "stop location loc place point address addr name haltestelle ort adresse",
    "station": "station bahnhof",
    "id": "id code ref reference",
    "number": "number no nr num nummer",
    "time": "time zeit uhrzeit heure hora hour datetime ts hh hhmm t",
    "stamp": "timestamp at on",
    "date": "date datum day tag datetime",
    "someone": "passenger psgr rider customer client person",
    "party": "passengers pax psgrs riders people persons party personen fahrgaste travellers travelers",
    "seats": "seats seat seating sitze sitzplatze capacity",
    "count": "count cnt n total size qty quantity many anzahl",
    "group": "adults children guests heads group load occupancy demand ppl",
    "seated": "ambulatory amb ambulant seated",
    "extra": "extra additional companion companions escort escorts",
    "wheelchair": "wheelchair wheelchairs wc wav wheel rollstuhl rollstuhle rollstuhlplatze mobility",
    "train": "train zug connection",
    "direction": "direction richtung",
    "type": "type anchor timing",
    "most": "max maximum longest limit full rated",
    "minutes": "min mins minutes",
    "seconds": "s sec secs seconds",
    "range": "range reichweite",
    "left": "remaining current left now rest",
    "charge": "soc charge charged ladestand ladezustand akkustand",
    "battery": "battery akku batterie",
    "percent": "percent pct percentage level",
    "depot": "depot garage base betriebshof",
    "duty": "shift duty available availability dienst schicht",
    "vehicle": "vehicle veh van bus car fahrzeug",
    "filler": "up off of and the in for a mm ss local utc service since after midnight state chair users places spaces"
    " positions accessible needed required aid how km mi miles m wgs decimal deg degrees centroid catch",
    "aside": "cancel cancelled canceled cancellation modified updated update changed exported wait waiting duration"
    " dwell delay paid payment birth driver",
    "other": "distance mileage odometer fare price cost fee tip rating stars score zone area tract zip postcode"
    " district region priority route run line operator provider vendor phone age week weekday month year version"
    " sequence seq index row rank floor status note notes comment comments purpose reason luggage bag bags bikes"
    " kwh kw power rate user card category class attempts stops leg trips pooled shared",
}
_SENSES: dict[str, set[str]] = {}
for _sense, _words in _WORDS.items():
    for _word in _words.split():
        _SENSES.setdefault(_word, set()).add(_sense)
UNKNOWN = "unknown"
_STRANGE = {UNKNOWN, "other"}
_THINGS = {"lat", "lon", "position", "place", "station", "id", "time", "stamp", "date", "window", "train"}

REQUESTED, PLAIN, ASKED, SCHEDULED, ACTUAL, LAST_RESORT = range(6)
"""Of two columns for one field, the earlier in this order is taken. ASKED is the moment at which a request was made."""


class Meaning(NamedTuple):
    column: str
    is_vague: bool = False
    """An empty column is not taken for it."""
    is_last_resort: bool = False


_PLAIN_TITLES = {
    "name": Meaning("name"),
    **dict.fromkeys(("passenger", "rider", "customer", "client", "caller", "fahrgast", "kunde"), Meaning("name", True)),
    **dict.fromkeys(("days", "tage", "recurring", "subscription"), Meaning("weekdays", True)),
}


@lru_cache(maxsize=4096)
def senses_of(title: str) -> frozenset[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", title[:100]) if not unicodedata.combining(c))
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    parted = re.sub(r"\bdo (?=you|we\b)", "", parted, flags=re.I)  # a form's question, and no drop-off
    words = re.findall(r"[^\W\d_]+", parted.casefold().replace("%", " percent ").replace("#", " number "))
    return frozenset(sense for word in words for sense in _senses_in(word))


def _senses_in(word: str) -> set[str]:
    """Words may be run together, as in “bookingid”, “olat” or “Abholzeit”."""
    reached: dict[int, set[str]] = {0: set()}
    for end in range(1, len(word) + 1):
        for start in (start for start in range(end) if start in reached and word[start:end] in _SENSES):
            if end - start > 1 or len(word) == 1 or (word[0] in "od" and word[end:] in ("lat", "lon", "lng")):
                reached.setdefault(end, reached[start] | _SENSES[word[start:end]])
    return reached.get(len(word), {UNKNOWN})


def standing_of(title: str) -> int:
    senses = senses_of(title)
    if "actual" in senses or (senses & {"arrive", "leave"} and senses & {"pickup"} and "requested" not in senses):
        return SCHEDULED if "scheduled" in senses else ACTUAL
    if "scheduled" in senses:
        return SCHEDULED
    if not end_of(senses) and ("request" in senses or senses - {"requested", "filler"} == {"stamp"}):
        return PLAIN if senses.isdisjoint(("time", "stamp")) else ASKED
    return REQUESTED if senses & {"requested", "request"} else PLAIN


def end_of(senses: frozenset[str]) -> str:
    """“pickup”, “dropoff” or nothing. In “Pickup window end”, the end is not that of the ride."""
    for pickup, dropoff in (({"pickup"}, {"dropoff"}), ({"leave"}, {"arrive"}), ({"from"}, {"to"})):
        if bool(senses & pickup) != bool(senses & dropoff):
            return "pickup" if senses & pickup else "dropoff"
    return ""


@lru_cache(maxsize=4096)
def meanings_of(kind: Kind, title: str) -> tuple[Meaning, ...]:
    """The likeliest first."""
    senses = senses_of(title)
    if kind == "request" and folded(title) in _PLAIN_TITLES:
        return (_PLAIN_TITLES[folded(title)],)
    if kind == "train" or "aside" in senses or ("other" in senses and kind != "request"):
        return ()
    if axis := _axis_of(senses):
        return _of_coordinates(kind, senses, axis)
    if kind == "request":
        return _of_a_request(title, senses)
    return tuple(map(Meaning, _of_a_vehicle(senses))) if kind == "vehicle" else ()


def fields_named(kind: Kind, titles: Sequence[str]) -> set[str]:
    return {field.column for title in titles if (field := field_named(kind, title))}


def fields_meant(kind: Kind, titles: Sequence[str]) -> set[str]:
    """By a field's own name, or else by their words."""
    meanings = (meanings_of(kind, title) for title in titles if not field_named(kind, title))
    return fields_named(kind, titles) | {own[0].column for own in meanings if own}


def says_arrival(text: str) -> bool:
    """Of a cell that says which end of the ride the row's time is for: “Arrive by”, “Dropoff”, or A for appointment."""
    return text.upper() == "A" or end_of(senses_of(text)) == "dropoff"


def _axis_of(senses: frozenset[str]) -> str:
    if senses >= {"lat", "lon"}:
        return "position"
    return next((axis for axis in ("lat", "lon", "position") if axis in senses), "")


def _of_coordinates(kind: Kind, senses: frozenset[str], axis: str) -> tuple[Meaning, ...]:
    end = end_of(senses)
    if kind == "vehicle" and ("depot" in senses or end == "dropoff"):
        depot = Meaning(f"depot_{axis}", is_last_resort=True)
        return () if axis == "position" or "dropoff" in senses else (depot,) if end else (Meaning(axis), depot)
    if kind != "request":
        return (Meaning(axis),) * senses.isdisjoint((UNKNOWN, "pickup", "dropoff", "to"))
    if "vehicle" in senses or (not end and senses & {*_STRANGE, "station"}):
        return ()
    return (Meaning(f"to_{axis}" if end == "dropoff" else axis),)


def _of_a_vehicle(senses: frozenset[str]) -> list[str]:
    if "wheelchair" in senses:
        return ["wheelchair_places"]
    if "range" in senses and "percent" not in senses:
        return ["battery_km" if "most" in senses else "range_km"]
    if senses & {"charge", "battery"}:
        is_a_state = senses.isdisjoint(("most", "minutes", "time", "seats", "to", UNKNOWN))
        return ["charge"] * (is_a_state and bool(senses & {"charge", "percent"}))
    if senses & {"seats", "party"} or senses >= {"someone", "count"}:
        return ["seats"] * (UNKNOWN not in senses)
    if "depot" in senses or ("to" in senses and senses & {"place", "station"}):
        return ["depot"]
    if senses & {"duty", "time"} and UNKNOWN not in senses and (end := end_of(senses & {"from", "to"})):
        return ["available" if end == "pickup" else "done_by"]
    return []


def _of_a_request(title: str, senses: frozenset[str]) -> tuple[Meaning, ...]:
    end, is_plain = end_of(senses), senses.isdisjoint(_STRANGE)
    if "wheelchair" in senses:
        return (Meaning("wheelchairs"),) * ("vehicle" not in senses)
    if "most" in senses:
        return (Meaning("max_ride_min"),) * bool(senses & {"ride", "vehicle"})
    if "vehicle" in senses and "place" not in senses:
        return ()
    if "type" in senses and senses.isdisjoint(("party", "someone", "seats", "place", "train")):
        return (Meaning("time_type", is_vague=True),)
    if "direction" in senses:
        return (Meaning("direction", is_vague=True),)
    if "train" in senses and "station" not in senses:
        way = "from_" if senses & {"from", "arrive"} else "to_" if senses & {"to", "leave"} else ""
        return (Meaning(f"{way}train"),) * is_plain
    if (
        senses & {"party", "someone", "seats", "seated", "extra"}
        and senses.isdisjoint(_THINGS)
        and "group" not in senses
    ):
        is_only_some = bool(senses & {"seated", "extra"})
        is_a_count = is_only_some or bool(senses & {"party", "seats", "count"})
        return (Meaning("party", is_last_resort=is_only_some),) * (is_plain and is_a_count and "duty" not in senses)
    if senses & {"time", "stamp", "date", "window", "earliest", "latest", "seconds"}:
        return _of_a_time(title, senses) if is_plain or end else ()
    if senses in ({"booked"}, {"requested"}):
        return (Meaning("booked" if "booked" in senses else "time", is_vague=True),)
    if "station" in senses:
        return (Meaning("from_station" if end == "pickup" else "to_station", is_vague=True),)
    if not end:
        is_id = bool(senses & {"id", "number"}) and bool(senses & {"booking", "request", "trip", "ride"})
        return (Meaning("id"),) * (is_id and is_plain)
    if "other" in senses:
        return ()
    prefix = "to_" * (end == "dropoff")
    times = _of_a_time(title, senses) if is_plain and senses.isdisjoint(_THINGS) else ()
    return tuple(Meaning(column, True) for column in (f"{prefix}position", *(m.column for m in times), f"{prefix}stop"))


def _of_a_time(title: str, senses: frozenset[str]) -> tuple[Meaning, ...]:
    end = end_of(senses)
    is_ranged = "window" in senses or ("pickup" in senses and bool(senses & {"from", "to"}))
    is_first = "earliest" in senses or (is_ranged and "from" in senses)
    is_last = "latest" in senses or (is_ranged and "to" in senses)
    if end == "dropoff" and not (is_ranged and senses.isdisjoint(("dropoff", "arrive"))):
        is_no_deadline = is_first or (is_ranged and not is_last) or standing_of(title) == ACTUAL
        return () if is_no_deadline else (Meaning("arrive_by", is_vague=not (is_last or "requested" in senses)),)
    if is_first or is_last or is_ranged:
        return (Meaning("earliest_pickup" if is_first else "latest_pickup" if is_last else "pickup_window"),)
    if not end and senses & {"booked", "booking"} and "requested" not in senses:
        return *[Meaning("booked_date", is_vague=True)] * ("date" in senses), Meaning("booked")
    if "date" in senses and senses.isdisjoint(("time", "stamp")):
        return (Meaning("date"),)
    or_else = [Meaning("booked", is_last_resort=True)] * (standing_of(title) == ASKED)
    return Meaning("time"), *or_else, *[Meaning("date", is_vague=True, is_last_resort=True)] * ("date" in senses)
