"""Reads a plant's rows from SQLite, and writes due dates back."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

# An asset is a place in the plant, and each failure or preventive order puts a new unit there.
# Dates are best written YYYY-MM-DD. Other tables and columns are ignored, and only due_on is
# written. If the records begin after installed_on, it is the date of the unit then running.
SCHEMA = """
CREATE TABLE asset_classes (
    name TEXT PRIMARY KEY,
    planned_cost REAL NOT NULL,
    failure_cost REAL NOT NULL  -- the whole cost of a failure, the new unit included
);
CREATE TABLE assets (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    class TEXT NOT NULL REFERENCES asset_classes,
    installed_on TEXT NOT NULL,  -- of the first unit; every replacement since has a work order
    due_on TEXT  -- written by the plan; NULL for an asset that is left to fail
);
CREATE TABLE work_orders (
    id INTEGER PRIMARY KEY,
    asset_id INTEGER NOT NULL REFERENCES assets,
    done_on TEXT NOT NULL,
    kind TEXT NOT NULL  -- 'failure' or 'preventive'
);
"""

# How long to wait for another program's lock before giving up.
BUSY_SECONDS = 15

Row = tuple[object, ...]


class DatabaseError(Exception):
    """The database cannot be used; the text says where and why."""


@dataclass(frozen=True)
class Tables:
    """Everything that a plan depends on, as it was typed."""

    classes: list[Row]
    assets: list[Row]
    orders: list[Row]
    version: int = field(compare=False)


@contextmanager
def connect(path: Path) -> Iterator[sqlite3.Connection]:
    """Holds no lock. A transaction that is open at the end is undone."""
    if not path.is_file():
        raise DatabaseError(f"{path}: no such database; --synthetic makes one to try")
    try:
        uri = f"{path.resolve().as_uri()}?mode=rw"
        connection = sqlite3.connect(uri, BUSY_SECONDS, uri=True, isolation_level=None)
        with closing(connection):
            yield connection
    except (sqlite3.Error, DatabaseError) as error:
        raise DatabaseError(f"{path}: {error}") from error


def _rows(connection: sqlite3.Connection, query: str) -> list[Row]:
    try:
        return connection.execute(query).fetchall()
    except sqlite3.OperationalError:
        # Text in a legacy code page must not stop the read, nor two such names become one. This
        # way is slower, and any other error comes again.
        connection.text_factory = lambda text: text.decode(errors="backslashreplace")
        return connection.execute(query).fetchall()


def _version(connection: sqlite3.Connection) -> int:
    """Changes when another connection commits anything."""
    return int(connection.execute("PRAGMA data_version").fetchone()[0])


def _select(connection: sqlite3.Connection) -> Tables:
    return Tables(
        _rows(
            connection, "SELECT name, planned_cost, failure_cost FROM asset_classes ORDER BY name"
        ),
        _rows(connection, "SELECT id, name, class, installed_on FROM assets ORDER BY id"),
        _rows(connection, "SELECT id, asset_id, done_on, kind FROM work_orders ORDER BY id"),
        _version(connection),
    )


def read(connection: sqlite3.Connection) -> Tables:
    """The three tables as of one moment."""
    with connection:
        connection.execute("BEGIN")
        return _select(connection)


def write_if_unchanged(
    connection: sqlite3.Connection, planned_from: Tables, due: Mapping[object, date | None]
) -> bool:
    """Writes all the due dates, or none if the records are no longer those planned from."""
    rows = [(day.isoformat() if day else None, key) for key, day in due.items()]
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        if _version(connection) != planned_from.version and _select(connection) != planned_from:
            return False
        connection.executemany("UPDATE assets SET due_on = ? WHERE id = ?", rows)
    return True
