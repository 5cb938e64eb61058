"""Reads a plant's records from SQLite, checks them, and writes due dates back."""

import math
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

# Dates are YYYY-MM-DD. An asset is a place in the plant, and each work order puts a new unit there.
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


class DatabaseError(Exception):
    """The database cannot be used; the text says where and why."""


@dataclass
class Asset:
    id: int
    name: str
    renewed_on: date  # when the unit now running went in


@dataclass
class AssetClass:
    """Its assets, and the ages in days at which their past units came out."""

    name: str
    planned_cost: float
    failure_cost: float
    assets: list[Asset] = field(default_factory=list)
    failure_ages: list[int] = field(default_factory=list)
    preventive_ages: list[int] = field(default_factory=list)


@contextmanager
def transaction(path: Path) -> Iterator[sqlite3.Connection]:
    """Commits at the end, unless anything raised."""
    if not path.is_file():
        raise DatabaseError(f"{path}: no such database; --synthetic makes one to try")
    try:
        uri = f"{path.resolve().as_uri()}?mode=rw"
        with closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as connection:
            # Locking before the read keeps a new work order from making the due dates stale.
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.execute("COMMIT")
    except (sqlite3.Error, DatabaseError) as error:
        raise DatabaseError(f"{path}: {error}") from error


def iso_date(text: str) -> date:
    """Only YYYY-MM-DD, the one form whose order as text is its order in time."""
    day = date.fromisoformat(text)
    if day.isoformat() != text:
        raise ValueError(text)
    return day


def _past_date(value: object, where: str, today: date) -> date:
    try:
        day = iso_date(str(value))
    except ValueError:
        raise DatabaseError(f"{where} is {value!r}, not a date as YYYY-MM-DD") from None
    if day > today:
        raise DatabaseError(f"{where} is {day}, which is after today, {today}")
    return day


def _cost(value: object, where: str) -> float:
    if not isinstance(value, int | float) or not 0 < value < math.inf:
        raise DatabaseError(f"{where} is {value!r}, not a positive number")
    return value


def _text(value: object, where: str) -> str:
    if not isinstance(value, str):
        raise DatabaseError(f"{where} is {value!r}, not text")
    return value


def read_classes(connection: sqlite3.Connection, today: date) -> list[AssetClass]:
    classes: dict[str, AssetClass] = {}
    for name, planned, failure in connection.execute(
        "SELECT name, planned_cost, failure_cost FROM asset_classes ORDER BY name"
    ):
        classes[name] = AssetClass(
            _text(name, "a class's name"),
            _cost(planned, f"class {name!r}: planned_cost"),
            _cost(failure, f"class {name!r}: failure_cost"),
        )

    assets: dict[int, tuple[Asset, AssetClass]] = {}
    for asset_id, name, class_name, installed_on in connection.execute(
        "SELECT id, name, class, installed_on FROM assets ORDER BY id"
    ):
        where = f"asset {asset_id!r}"
        if class_name not in classes:
            raise DatabaseError(f"{where} is of the unknown class {class_name!r}")
        installed = _past_date(installed_on, f"{where}: installed_on", today)
        asset = Asset(asset_id, _text(name, f"{where}: name"), installed)
        classes[class_name].assets.append(asset)
        assets[asset_id] = asset, classes[class_name]

    # By date and not by id, as work orders are often entered late.
    for order_id, asset_id, done_on, kind in connection.execute(
        "SELECT id, asset_id, done_on, kind FROM work_orders ORDER BY done_on, id"
    ):
        where = f"work order {order_id!r}"
        if asset_id not in assets:
            raise DatabaseError(f"{where} is for the unknown asset {asset_id!r}")
        if kind not in ("failure", "preventive"):
            raise DatabaseError(f"{where}: kind is {kind!r}, not 'failure' or 'preventive'")
        asset, asset_class = assets[asset_id]
        done = _past_date(done_on, f"{where}: done_on", today)
        if done <= asset.renewed_on:
            raise DatabaseError(
                f"{where} is out of order: on {done} it replaces a unit of asset {asset_id!r} "
                f"that went in on {asset.renewed_on}"
            )
        ages = asset_class.failure_ages if kind == "failure" else asset_class.preventive_ages
        ages.append((done - asset.renewed_on).days)
        asset.renewed_on = done
    return list(classes.values())


def write_due_dates(connection: sqlite3.Connection, due: Mapping[int, date | None]) -> None:
    connection.executemany(
        "UPDATE assets SET due_on = ? WHERE id = ?",
        [(day.isoformat() if day else None, asset_id) for asset_id, day in due.items()],
    )
