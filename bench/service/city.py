"""An imported city's files, as the two peers need them."""

import csv
from collections.abc import Iterator
from pathlib import Path

Pairs = dict[tuple[str, str], float]


def rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        yield from csv.DictReader(file)


def pairs(path: Path, column: str) -> Pairs:
    return {(row["from"], row["to"]): float(row[column]) for row in rows(path)}


def both_ways(table: Pairs) -> Pairs:
    return {(b, a): value for (a, b), value in table.items()} | table
