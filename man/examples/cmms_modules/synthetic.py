"""Makes a synthetic plant: its names, costs and records are all made up."""

import math
import random
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from .database import SCHEMA, DatabaseError

# Marks the file, so that every later report on it says that the data are synthetic.
APPLICATION_ID = int.from_bytes(b"SYNT")


class Design(NamedTuple):
    name: str
    tag: str
    assets: int
    years: int  # of records
    shape: float  # of the true Weibull life
    scale: float  # in days
    habit: float  # the age at which the plant has been replacing by plan
    planned_cost: float
    failure_cost: float


DESIGNS = (
    Design("Pump seals", "PS", 48, 8, 2.8, 900, 900, 600, 3200),
    Design("Conveyor belts", "CB", 24, 8, 3.6, 1300, 1400, 2500, 7500),
    Design("Level sensors", "LS", 40, 8, 0.85, 1500, math.inf, 300, 700),  # no wear
    Design("Transformers", "TR", 3, 4, 3.0, 9000, math.inf, 18000, 90000),  # few failures
)


def _history(
    design: Design, day: date, today: date, rng: random.Random
) -> Iterator[tuple[str, str]]:
    while True:
        life = rng.weibullvariate(design.scale, design.shape)
        planned = design.habit * rng.uniform(0.8, 1.2)
        day += timedelta(max(1, round(min(life, planned))))
        if day > today:
            return
        yield day.isoformat(), "failure" if life < planned else "preventive"


def _fill(connection: sqlite3.Connection, today: date, rng: random.Random) -> None:
    for design in DESIGNS:
        connection.execute(
            "INSERT INTO asset_classes VALUES (?, ?, ?)",
            (design.name, design.planned_cost, design.failure_cost),
        )
        for number in range(1, design.assets + 1):
            installed = today - timedelta(round(365 * design.years * rng.uniform(0.6, 1)))
            asset_id = connection.execute(
                "INSERT INTO assets (name, class, installed_on) VALUES (?, ?, ?)",
                (f"{design.tag}-{number:03}", design.name, installed.isoformat()),
            ).lastrowid
            connection.executemany(
                "INSERT INTO work_orders (asset_id, done_on, kind) VALUES (?, ?, ?)",
                [(asset_id, *order) for order in _history(design, installed, today, rng)],
            )


def create(path: Path, today: date, seed: int) -> None:
    if path.exists():
        raise DatabaseError(f"{path} exists; leave out --synthetic to plan from it")
    try:
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.executescript(f"BEGIN; PRAGMA application_id = {APPLICATION_ID}; {SCHEMA}")
            _fill(connection, today, random.Random(seed))
    except sqlite3.Error as error:
        raise DatabaseError(f"{path}: {error}") from error


def is_synthetic(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID)
