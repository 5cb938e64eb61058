"""From untidy rows to the lives of each class's units. A row is either used or listed."""

import math
import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from . import dates
from .database import Row, Tables

IS_FAILURE = {"failure": True, "preventive": False, "preventative": False}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


class Reason(StrEnum):
    BAD_COST = "a cost is not a positive number"
    CLASS_TWICE = "the class is entered twice, and is planned as one"
    UNKNOWN_CLASS = "the class is unknown, or is left out"
    AMBIGUOUS_CLASS = "the name fits several classes with different costs"
    BAD_ID = "the asset's id is missing or used twice"
    NOT_INSTALLED = "the asset is not yet installed"
    BAD_DATE = "the date cannot be read; write it as YYYY-MM-DD"
    AMBIGUOUS_DATE = "the date could be day first or month first; say which with --date-order"
    OTHER_KIND = "the kind is neither failure nor preventive"
    OPEN = "the order is open: undated, or dated in the future"
    ASSET_GONE = "the asset is gone"
    ASSET_LEFT_OUT = "the asset is left out"
    SAME_DAY = "the order is entered twice: the asset has another on that day"
    TOO_EARLY = "the order is not after the asset's installation"
    BEFORE_RECORDS = "the order is from before the records begin, so it only dates the next unit"


class LeftOut(NamedTuple):
    row: str
    reason: Reason
    value: str  # the one at fault, quoted so that it is safe to print


class UnitLife(NamedTuple):
    """In days."""

    age: int  # at which the unit came out, or which it has reached
    failed: bool
    entry: int  # its age when the records began, or 0


@dataclass
class Asset:
    id: object
    name: str
    renewed_on: date  # when the unit now running went in
    undated_orders: int = 0  # replacements whose dates cannot be read


@dataclass
class AssetClass:
    name: str
    planned_cost: float
    failure_cost: float
    assets: list[Asset] = field(default_factory=list)
    lives: Counter[UnitLife] = field(default_factory=Counter)  # of past and running units
    failures: int = 0
    preventives: int = 0

    @property
    def undated_orders(self) -> int:
        return sum(asset.undated_orders for asset in self.assets)


@dataclass(frozen=True)
class Records:
    classes: list[AssetClass]
    left_out: list[LeftOut]
    begin: date | None

    def left_out_summary(self) -> list[tuple[int, Reason, str]]:
        """For each reason that occurs: how many rows, and their commonest values."""
        values: dict[Reason, Counter[str]] = {reason: Counter() for reason in Reason}
        for row in self.left_out:
            values[row.reason][row.value] += 1
        return [
            (seen.total(), reason, ", ".join(value for value, _ in seen.most_common(3)))
            for reason, seen in values.items()
            if seen
        ]


class _Order(NamedTuple):
    done_on: date
    failed: bool
    id: object


class _UnusableError(Exception):
    def __init__(self, reason: Reason, value: object) -> None:
        self.reason, self.value = reason, value


def _text(value: object) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if value is None else str(value).translate(_INVISIBLE).strip()


@lru_cache(maxsize=None, typed=True)
def _key(value: object) -> str:
    """The same for any letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", _text(value)).casefold().split())


def _cost(value: object) -> float:
    if not isinstance(value, int | float) or not 0 < value < math.inf:
        raise _UnusableError(Reason.BAD_COST, value)
    return value


class _Reader:
    def __init__(self, today: date, begin: date | None, order: dates.DateOrder | None) -> None:
        self.today, self.begin, self.order = today, begin or date.min, order
        self.left_out: list[LeftOut] = []
        self.classes: dict[str, list[AssetClass]] = defaultdict(list)  # by _key
        self.exact_names: dict[object, AssetClass | None] = {}
        self.assets: dict[object, tuple[Asset, AssetClass] | None] = {}  # None if left out
        self.orders: dict[object, list[_Order]] = defaultdict(list)  # by asset
        self.days: dict[object, date] = {}

    def leave_out(self, table: str, row_id: object, reason: Reason, value: object) -> None:
        self.left_out.append(LeftOut(f"{table} {row_id!r}", reason, repr(value)))

    def day(self, value: object) -> date:
        if value not in self.days:
            try:
                self.days[value] = dates.parse(_key(value), self.order)
            except dates.AmbiguousDateError:
                raise _UnusableError(Reason.AMBIGUOUS_DATE, value) from None
            except ValueError:
                raise _UnusableError(Reason.BAD_DATE, value) from None
        return self.days[value]

    def add_class(self, row: Row) -> None:
        name, planned, failure = row
        self.exact_names[name] = None
        costs = _cost(planned), _cost(failure)
        namesakes = self.classes[_key(name)]
        for other in namesakes:
            if (other.planned_cost, other.failure_cost) == costs:
                self.exact_names[name] = other
                raise _UnusableError(Reason.CLASS_TWICE, name)
        namesakes.append(AssetClass(_text(name), *costs))
        self.exact_names[name] = namesakes[-1]

    def class_named(self, name: object) -> AssetClass:
        """An exact name comes first: classes that differ in case and in costs stay apart."""
        found = [self.exact_names[name]] if name in self.exact_names else self.classes[_key(name)]
        if len(found) > 1:
            raise _UnusableError(Reason.AMBIGUOUS_CLASS, name)
        if not found or found[0] is None:
            raise _UnusableError(Reason.UNKNOWN_CLASS, name)
        return found[0]

    def add_asset(self, row: Row) -> None:
        asset_id, name, class_name, installed_on = row
        if asset_id is None or asset_id in self.assets:
            raise _UnusableError(Reason.BAD_ID, asset_id)
        self.assets[asset_id] = None
        asset_class, installed = self.class_named(class_name), self.day(installed_on)
        if installed > self.today:
            raise _UnusableError(Reason.NOT_INSTALLED, installed_on)
        asset = Asset(asset_id, _text(name) or f"Asset {asset_id}", installed)
        asset_class.assets.append(asset)
        self.assets[asset_id] = asset, asset_class

    def add_order(self, row: Row) -> None:
        order_id, asset_id, done_on, kind = row
        failed = IS_FAILURE.get(_key(kind))
        if failed is None:
            raise _UnusableError(Reason.OTHER_KIND, kind)
        owner = self.assets.get(asset_id)
        if owner is None:
            known = asset_id in self.assets
            raise _UnusableError(Reason.ASSET_LEFT_OUT if known else Reason.ASSET_GONE, asset_id)
        try:
            done = self.day(done_on) if _key(done_on) else date.max
        except _UnusableError:
            owner[0].undated_orders += 1
            raise
        if done > self.today:
            raise _UnusableError(Reason.OPEN, done_on)
        if done <= owner[0].renewed_on:
            raise _UnusableError(Reason.TOO_EARLY, done_on)
        self.orders[asset_id].append(_Order(done, failed, order_id))

    def life(self, start: date, end: date, failed: bool) -> UnitLife:
        return UnitLife((end - start).days, failed, max(0, (self.begin - start).days))

    def add_lives(self, asset: Asset, asset_class: AssetClass) -> None:
        # By date, as orders are often entered late. A failure closes that day's planned order.
        orders = sorted(self.orders[asset.id], key=lambda order: (order.done_on, not order.failed))
        for done, failed, order_id in orders:
            if done == asset.renewed_on:
                self.leave_out("work order", order_id, Reason.SAME_DAY, str(done))
                continue
            if done < self.begin:
                self.leave_out("work order", order_id, Reason.BEFORE_RECORDS, str(done))
            else:
                asset_class.lives[self.life(asset.renewed_on, done, failed)] += 1
                asset_class.failures += failed
                asset_class.preventives += not failed
            asset.renewed_on = done
        asset_class.lives[self.life(asset.renewed_on, self.today, False)] += 1


def tidy(tables: Tables, today: date, begin: date | None, order: dates.DateOrder | None) -> Records:
    reader = _Reader(today, begin, order)
    for table, rows, add in (
        ("class", tables.classes, reader.add_class),
        ("asset", tables.assets, reader.add_asset),
        ("work order", tables.orders, reader.add_order),
    ):
        for row in rows:
            try:
                add(row)
            except _UnusableError as error:
                reader.leave_out(table, row[0], error.reason, error.value)
    for owner in filter(None, reader.assets.values()):
        reader.add_lives(*owner)
    classes = [each for _, namesakes in sorted(reader.classes.items()) for each in namesakes]
    return Records(classes, reader.left_out, begin)
