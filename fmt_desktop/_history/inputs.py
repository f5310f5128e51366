"""The scenarios and matrix instances of runs. Each is kept once, and so is each map and timetable."""

import hashlib
import json

from sqlalchemy import Connection, delete, select, union
from sqlalchemy.dialects.sqlite import insert

from fmt_desktop._history.schema import attachments, inputs, live_shifts, runs
from fmt_desktop._scenario import file, matrix
from fmt_desktop._scenario.matrix import MatrixInstance
from fmt_desktop._scenario.model import Scenario

_COLUMN_OF = {file.MAP: "map_digest", file.TIMETABLE: "timetable_digest"}


def store_input(connection: Connection, source: Scenario | MatrixInstance) -> str:
    digests = {}
    if isinstance(source, MatrixInstance):
        kind, document = "matrix", source.data.decode(json.detect_encoding(source.data), "replace")
    else:
        kind, document = "scenario", file.to_json(source).decode()
        for name, data in file.attachments(source).items():
            digest = digests[_COLUMN_OF[name]] = hashlib.sha256(data).hexdigest()
            connection.execute(insert(attachments).on_conflict_do_nothing(), {"digest": digest, "data": data})
    digest = hashlib.sha256("".join([*digests.values(), document]).encode()).hexdigest()
    values = {"digest": digest, "kind": kind, "document": document, **digests}
    connection.execute(insert(inputs).on_conflict_do_nothing(), values)
    return digest


def load_scenario(connection: Connection, digest: str, source: str) -> Scenario | None:
    """None for a matrix instance."""
    row = connection.execute(select(inputs).where(inputs.c.digest == digest)).mappings().one()
    if row["kind"] != "scenario":
        return None
    attached = {
        name: connection.scalar(select(attachments.c.data).where(attachments.c.digest == row[column])) or b""
        for name, column in _COLUMN_OF.items()
    }
    return file.from_json(row["document"].encode(), attached, source).scenario


def load_instance(connection: Connection, digest: str, source: str) -> MatrixInstance:
    document = connection.execute(select(inputs.c.document).where(inputs.c.digest == digest)).scalar_one()
    return matrix.from_bytes(document.encode(), source, shift=True)


def forget_unused(connection: Connection) -> None:
    in_runs = union(select(runs.c.input_digest), select(live_shifts.c.input_digest))
    connection.execute(delete(inputs).where(inputs.c.digest.not_in(in_runs)))
    in_inputs = union(*(select(inputs.c[name]).where(inputs.c[name].is_not(None)) for name in _COLUMN_OF.values()))
    connection.execute(delete(attachments).where(attachments.c.digest.not_in(in_inputs)))
