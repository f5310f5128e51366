"""Transactions on the log file, which is brought up to date first."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from threading import Lock

from sqlalchemy import Connection, NullPool, create_engine, text
from sqlalchemy.exc import DBAPIError

from fmt_desktop._errors import UserError, file_errors
from fmt_desktop._history.schema import REVISION

_WAIT_FOR_LOCK_S = 10
_MIGRATIONS = Path(__file__).with_name("migrations")
_SUFFIXES = (".sqlite", ".sqlite3", ".db", "")
_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program keeps it locked",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_READONLY: "it or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened or created there",
    sqlite3.SQLITE_IOERR: "the disk failed, or is full",
    sqlite3.SQLITE_NOTADB: "it is damaged, or is not a log",
}
_alembic_lock = Lock()  # Alembic keeps its context in module globals


class LogSetAside(UserError):
    """The log was damaged. The next transaction starts a new one."""


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        # A connection for each transaction lets any thread use the log, and holds no lock in between.
        self._engine = create_engine("sqlite://", creator=self._connect, poolclass=NullPool)

    def _connect(self) -> sqlite3.Connection:
        # The driver's own transactions would leave table definitions out, so `transaction` begins them itself.
        connection = sqlite3.connect(self.path.absolute(), timeout=_WAIT_FOR_LOCK_S, isolation_level=None)
        connection.execute("PRAGMA foreign_keys = ON")
        return connection

    @contextmanager
    def transaction(self, *, writing: bool) -> Iterator[Connection]:
        with file_errors(self.path, "used as the log"):
            self.path.parent.mkdir(parents=True, exist_ok=True)
            found = self._identity()
        try:
            with self._engine.begin() as connection:
                # Take the write lock at once: two readers that both go on to write would not wait for each other.
                connection.exec_driver_sql(begin := "BEGIN IMMEDIATE" if writing else "BEGIN")
                while _revision(connection) != REVISION:
                    connection.exec_driver_sql("ROLLBACK")
                    self._upgrade()
                    connection.exec_driver_sql(begin)
                yield connection
        except DBAPIError as error:
            code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
            # Some other file that was named by mistake stays where it is.
            if code == sqlite3.SQLITE_CORRUPT or (code == sqlite3.SQLITE_NOTADB and self.path.suffix in _SUFFIXES):
                raise LogSetAside(self._set_aside(found)) from error
            raise UserError(f"{self.path}: the log cannot be used: {_CAUSES.get(code, error.orig)}.") from error

    def _identity(self) -> int | None:
        return self.path.stat().st_ino if self.path.exists() else None

    def _beside(self, word: str) -> Path:
        stem, suffix = f"{self.path.stem}-{word}-{datetime.now():%Y%m%d-%H%M%S}", self.path.suffix
        names = (self.path.with_name(f"{stem}{f'-{n}' * bool(n)}{suffix}") for n in count())
        return next(name for name in names if not name.exists())

    def _set_aside(self, found: int | None) -> str:
        with file_errors(self.path, "set aside, though it is damaged"):
            if self._identity() != found:  # another copy of the program was quicker
                return f"{self.path}: the log was damaged, and is set aside in its folder. A new one is begun."
            aside = self.path.rename(self._beside("damaged"))
            with suppress(FileNotFoundError):
                Path(f"{self.path}-journal").rename(f"{aside}-journal")
        return f"{self.path}: the log was damaged, and is set aside as {aside.name}. A new one is begun."

    def _back_up(self) -> None:
        """The caller's lock keeps writers out meanwhile."""
        backup = self._beside("before-upgrade")
        try:
            with closing(self._connect()) as source, closing(sqlite3.connect(backup)) as target:
                source.backup(target)
        except sqlite3.Error as error:
            backup.unlink(missing_ok=True)
            raise UserError(
                f"{self.path}: is not upgraded, since no backup could be made beside it: {error}."
            ) from error

    def _upgrade(self) -> None:
        with self._engine.begin() as connection:
            # To alter a table, Alembic copies and drops it, and with foreign keys on the drop would cascade.
            # SQLite ignores this switch inside a transaction, which is why the upgrade has one of its own.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            if _revision(connection) == REVISION:  # another copy of the program was quicker
                return
            orphans, last_ids = _orphans(connection), _last_ids(connection)
            self._migrate(connection)
            if _orphans(connection) > orphans:
                raise UserError(f"{self.path}: is not upgraded, since rows would lose what they belong to.")
            for table, last_id in last_ids:  # a copy remembers only the ids that are still in use
                connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name = ?", (table,))
                connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, last_id))

    def _migrate(self, connection: Connection) -> None:
        from alembic import command  # slow to import, and seldom needed
        from alembic.config import Config
        from alembic.script import ScriptDirectory

        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
        revision, tables = _revision(connection), _tables(connection)
        if tables and not (revision and "runs" in tables):
            raise UserError(f"{self.path}: is a database of some other program, not an FMT Desktop log.")
        with _alembic_lock:
            if revision and revision not in {s.revision for s in ScriptDirectory.from_config(config).walk_revisions()}:
                raise UserError(f"{self.path}: was written by a newer FMT Desktop. Update, or name another log.")
            if revision:
                self._back_up()
            command.upgrade(config, REVISION)


def _tables(connection: Connection) -> set[str]:
    return set(connection.scalars(text("SELECT name FROM sqlite_master WHERE type = 'table'")))


def _revision(connection: Connection) -> str | None:
    if "alembic_version" not in _tables(connection):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))


def _orphans(connection: Connection) -> int:
    return len(connection.exec_driver_sql("PRAGMA foreign_key_check").all())


def _last_ids(connection: Connection) -> list[tuple[str, int]]:
    if "sqlite_sequence" not in _tables(connection):
        return []
    return [(table, last_id) for table, last_id in connection.exec_driver_sql("SELECT name, seq FROM sqlite_sequence")]
