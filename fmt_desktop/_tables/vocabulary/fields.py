"""What a column of each kind of table can hold, and the names that it goes by."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Kind = Literal["stop", "vehicle", "request", "station", "train", "charger"]
KINDS: tuple[Kind, ...] = ("stop", "vehicle", "request")
"""The usual ones."""
ALL_KINDS: tuple[Kind, ...] = ("station", "train", "stop", "charger", "vehicle", "request")
"""Each after those that it may name."""


class Field(NamedTuple):
    column: str
    """Its name in our own files, and on the command line."""
    title: str
    attribute: str
    """Of the thing that a row gives. Empty for a column that only helps to read others."""
    names: tuple[str, ...]
    """Folded, the best first. These need no look at the cells; other titles are read word by word."""


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """Without letter case, accents, spaces and signs."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name[:100].casefold())))


def _field(column: str, title: str, attribute: str, others: str = "") -> Field:
    names = (column, *others.split(","), title, attribute)
    return Field(column, title, attribute, tuple(dict.fromkeys(filter(None, map(folded, names)))))


def _combined(first: str, second: str) -> str:
    return ",".join(one + other for one in first.split(",") for other in second.split(","))


def _place(prefixes: str) -> tuple[Field, ...]:
    lat = _combined(prefixes, "lat,latitude,breite,breitengrad,latitud,y")
    lon = _combined(prefixes, "lon,lng,long,longitude,länge,längengrad,longitud,x")
    both = _combined(prefixes, "lat lon,lat lng,lat long,coordinates,koordinaten,position,gps")
    return (
        _field("lat", "Latitude", "lat", lat),
        _field("lon", "Longitude", "lon", lon),
        _field("position", "Latitude, longitude", "", both),
    )


_NUMBERED = "id,number,no,nr,code,ref,reference"
_CALLER = "passenger,rider,customer,client,caller,contact"
_PHONE = "phone,telephone,tel,mobile,mobile phone,cell phone,telefon,handy"
_PICKUP = "origin,pickup,from,start,"
FIELDS: dict[Kind, tuple[Field, ...]] = {
    "stop": (
        _field("id", "Id", "id", _combined("stop,", _NUMBERED) + ",atco code,@id,nummer"),
        _field("name", "Name", "name", "stop name,common name,stop,bus stop,haltestelle,bezeichnung,nom,nombre,nome"),
        *_place("stop,"),
        _field("closed", "Closed", "closed", "is closed"),
        _field("weight", "Share of demand", "weight", "demand,demand weight"),
    ),
    "vehicle": (
        _field("id", "Id", "id", _combined("vehicle,bus,fleet,", _NUMBERED) + ",vehicle,bus,fahrzeug,plate,name"),
        *_place("vehicle,current,start,depot,"),
        _field("seats", "Seats", "seats", "capacity,seat count,number of seats,passenger capacity,sitze,sitzplätze"),
        _field("range_km", "Range (km)", "range_km", _combined("range,remaining range,reichweite", "km,,mi,miles,m")),
        _field("battery_km", "Range when full (km)", "battery_km", _combined("battery,full range,full", "km,mi,miles")),
        _field("available", "Available from", "available_s", "available at,shift start,start time"),
        _field("done_by", "Done by", "done_by_s", "available until,shift end,end time"),
        _field("breaks", "Breaks", "breaks", "break"),
        _field("in_service", "In service", "in_service", "active"),
        _field("held_route", "Held route", "held_route"),
        _field("wheelchair_places", "Wheelchair places", "wheelchair_places"),
        _field("depot", "Ends at", "depot"),
        _field("held_trips", "Held trips", "held_trips"),
        _field("depot_lat", "Depot's latitude", ""),
        _field("depot_lon", "Depot's longitude", ""),
        _field("charge", "State of charge (%)", "", "soc"),
    ),
    "request": (
        _field("id", "Id", "id", _combined("request,booking,ride,trip,order,", _NUMBERED) + ",request,booking,buchung"),
        _field("stop", "From stop", "stop", _combined(_PICKUP, "stop id,stop,stop code,stop name") + ",haltestelle"),
        _field("from_station", "From station", "from_station"),
        *_place(_PICKUP),
        _field("to_stop", "To stop", "to_stop"),
        _field("to_station", "To station", "to_station"),
        _field("to_lat", "To latitude", "to_lat"),
        _field("to_lon", "To longitude", "to_lon"),
        _field("to_position", "To latitude, longitude", ""),
        _field("direction", "To or from the station", ""),
        _field(
            "time",
            "Pickup time",
            "time_s",
            "requested pickup time,pickup time,requested time,requested pickup,pickup date time,requested at,"
            "request time,requested_s,ready time,departure time,date time,timestamp,"
            "abholzeit,uhrzeit,zeit,heure,hora",
        ),
        _field("arrive_by", "Arrive by", "arrive_by_s"),
        _field("time_type", "Pickup or arrival?", ""),
        _field("train", "Train, either way", ""),
        _field("from_train", "From train", "from_train"),
        _field("to_train", "To train", "to_train"),
        _field("earliest_pickup", "Earliest pickup", "earliest_pickup_s"),
        _field("latest_pickup", "Latest pickup", "latest_pickup_s"),
        _field("pickup_window", "Pickup window, from–to", ""),
        _field("date", "Date", "day", "pickup date,requested pickup date,service date,travel date,trip date,datum"),
        _field(
            "booked",
            "Booked at",
            "booked_s",
            "request creation time,creation time,booking time,created at,created,booked on,buchungszeit",
        ),
        _field("booked_date", "Date of the booking", ""),
        _field(
            "party",
            "Party",
            "party",
            "number of passengers,passengers,party size,passenger count,no of passengers,num passengers,pax,"
            "number of riders,riders,people,persons,group size,personen,fahrgäste,anzahl",
        ),
        _field("wheelchairs", "Wheelchairs", "wheelchairs"),
        _field("max_travel_min", "Limit (min)", "max_travel_min", "longest travel time"),
        _field("max_ride_min", "Longest ride (min)", "max_ride_min"),
        _field("pinned_to", "Pinned to", "vehicle"),
        _field("pinned_at", "Pinned at", "pinned_s"),
        _field(
            "weekdays", "Repeats on", "weekdays", "repeats,repeat,days of week,days of the week,recurrence,wochentage"
        ),
        _field("promise", "Promised, from–to", "promise_s"),
        _field("name", "Name", "name", _combined(_CALLER + ",full,last", "name") + ",surname,nachname,fahrgastname"),
        _field("first_name", "First name", "", _combined(_CALLER + ",", "first name,given name") + ",vorname"),
        _field("phone", "Phone", "phone", _combined(_CALLER + ",", _combined(_PHONE, ",number,no,nr,nummer"))),
        _field("status", "Status", "", "request status,booking status,ride status,trip status"),
        _field("cancelled", "Cancelled", "", "canceled,is cancelled,is canceled,storniert"),
    ),
    "station": (
        _field("id", "Id", "id", _combined("station,stop,", _NUMBERED)),
        _field("name", "Name", "name", "station name,station,stop name,bahnhof"),
        *_place("station,stop,"),
        _field("platform_walk_min", "Walk (min)", "platform_walk_min", _combined("platform walk,walk", "min,minutes,")),
    ),
    "train": (
        _field("station", "Station", "station", "station id,station name,bahnhof"),
        _field("id", "Id", "id", _combined("train,", _NUMBERED) + ",zugnummer"),
        _field("name", "Name", "name", "train name,train,line,service,headsign,destination,zug,linie"),
        _field("arrival", "Arrives", "arrival_s", "arrival time,arr,ankunft,an"),
        _field("departure", "Leaves", "departure_s", "departure time,departs,dep,time,abfahrt,ab"),
    ),
    "charger": (
        _field("id", "Id", "id", _combined("charger,", _NUMBERED) + ",charger"),
        _field("name", "Name", "name", "charger name"),
        _field("station", "At", "station", "station id,place,location,stop"),
        *_place("charger,"),
        _field("plugs", "Plugs", "plugs", _combined(",number of", "plugs,sockets,connectors,ports") + ",ladepunkte"),
        _field("kw", "Power (kW)", "kw", _combined("power,max power,charging power,leistung", "kw,")),
    ),
}
DESTINATION = frozenset(("to_stop", "to_station", "to_lat", "to_lon", "to_position"))
TRAINS = ("from_train", "to_train", "train")
PERSONAL = ("name", "phone")
TEXTS = ("id", *PERSONAL, "station", "stop", "pinned_to", "from_station", "to_stop", "to_station", *TRAINS)
# In a booking export, “Vehicle” is who drove in the end, which is no reason to pin the request. The others may hold
# something else, so their cells decide.
_UNSURE = ("vehicle", "direction", "train", "pickupwindow", "timetype", "bookeddate", "name", "day", "promises")
_NEVER = {("request", name) for name in _UNSURE}
_BY_NAME = {
    kind: {name: field for field in reversed(fields) for name in field.names if (kind, name) not in _NEVER}
    for kind, fields in FIELDS.items()
}
FIRST_COLUMNS: dict[Kind, tuple[str, ...]] = {
    "stop": ("id", "name", "lat", "lon", "closed", "weight"),
    "vehicle": (
        *("id", "lat", "lon", "seats", "range_km", "battery_km"),
        *("available", "done_by", "breaks", "in_service", "held_route"),
    ),
    "request": ("id", "stop", "lat", "lon", "time", "party", "booked", "max_travel_min", "pinned_to"),
}
"""Those that the first version exported. Further ones go after them."""
OWN_COLUMNS = {
    kind: tuple(dict.fromkeys([*FIRST_COLUMNS.get(kind, ()), *(field.column for field in fields if field.attribute)]))
    for kind, fields in FIELDS.items()
}
NAMELESS_COLUMNS = OWN_COLUMNS | {"request": tuple(c for c in OWN_COLUMNS["request"] if c not in PERSONAL)}
"""What is exported unless the dispatcher asks for callers' names and phones."""
OWN_HEADERS = {own: kind for columns in (OWN_COLUMNS, NAMELESS_COLUMNS, FIRST_COLUMNS) for kind, own in columns.items()}


def names_of(kind: Kind) -> dict[str, Field]:
    return _BY_NAME[kind]


def field_named(kind: Kind, title: str) -> Field | None:
    """A remark in brackets, as in “Latitude (WGS84)”, is passed over unless it may be a unit."""
    names = _BY_NAME[kind]
    field = names.get(folded(title))
    if field is None and (plain := names.get(folded(re.sub(r"[(\[].*", "", title)))):
        return None if plain.column.endswith(("_km", "_min")) else plain
    return field


def has_essentials(kind: Kind, columns: set[str]) -> bool:
    """A train needs a time, and everything else a place."""
    if kind == "train":
        return not columns.isdisjoint(("arrival", "departure"))
    return columns >= {"lat", "lon"} or not columns.isdisjoint(("position", "stop", "from_station", "station"))
