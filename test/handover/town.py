"""A made-up town of nine stops on a grid, with awkward names and routes, and a way to run on it.

1 - 2 - 3
|   |   |
4 - 5 - 6
|   |   |
7 - 8 - 9
"""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from collections.abc import Iterable
from pathlib import Path
from typing import Any

MARKUP = "</script><b>"
NAMES = [
    MARKUP,
    "<!--<script>",
    'Mill, "Old" Lane',
    "=1+1",
    "Praça São João",
    "{{script}}",
    "<img src=x onerror=alert(1)>",
    "Harbour",
    "中央駅",
]
LINKS = [(a, a + 1) for a in range(1, 9) if a % 3] + [(a, a + 3) for a in range(1, 7)]
ROUTES = {
    "plan.txt": "1-2-3-6-9\n1-2-5-8-7-4\n",
    "existing.txt": "1>2>5>4>1\n3>9\n9>6>3\n4-5-6\n",  # a loop, and a run that skips stop 6
    "rail.txt": "5-8\n",
}
RAIL = ("Metro", 10, "7-9", "2", "subway")
TODAY = [
    ("110", 30, "1>2>3>6>9", "", ""),
    (MARKUP, 20, "1>2>5>4>1", "", ""),
    ("110", 30, "9>6>3>2>1", "", ""),
    RAIL,
]
PLAN = [("110", 20, "1-2-3-6-9", "", ""), ("=2+2", 20, "1-2-3-6-5-4", "", ""), RAIL]


def write_table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


class TownTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.town = self.folder / "town"
        self.town.mkdir()
        self.place_stops(west=13.4)
        write_table(self.town / "links.csv", "from to travel_time", [(*ab, 3) for ab in LINKS])
        pairs = [(a, b, 10 + a) for a in range(1, 10) for b in range(1, 10) if a != b]
        write_table(self.town / "demand.csv", "from to demand", pairs)
        (self.town / "city.json").write_text(json.dumps({"name": MARKUP, "demand_modelled": True}))
        for name, text in ROUTES.items():
            (self.folder / name).write_text(text)

    def add_services(self) -> None:
        """Today's in the town, and a plan in redesign/. Only a walk reaches stop 8."""
        (self.folder / "redesign").mkdir()
        for folder, rows in ((self.town, TODAY), (self.folder / "redesign", PLAN)):
            write_table(folder / "service.csv", "line headway stops minutes mode", rows)
        write_table(self.town / "walks.csv", "from to minutes", [(5, 8, 4), (7, 8, 3)])
        settings = {"name": MARKUP, "service": "service.csv", "layover": 3}
        (self.town / "city.json").write_text(json.dumps(settings))

    def place_stops(self, west: float) -> None:
        rows = [
            (i + 1, 52.5 - i // 3 * 0.01, (west + i % 3 * 0.015 + 180) % 360 - 180, name)
            for i, name in enumerate(NAMES)
        ]
        write_table(self.town / "nodes.csv", "id lat lon name", rows)

    def run_program(self, *words: str) -> str:
        done = subprocess.run(words, cwd=self.folder, capture_output=True, text=True, timeout=300)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def routeloom(self, *words: str) -> Any:
        return json.loads(self.run_program(os.environ["ROUTELOOM"], *words, "--json"))
