"""Routes the same trips through a city's own GTFS feed and through our exports, with nigiri.

Every feed is put on the city's stops, with the city's walks, and may be boarded and left at any
call. A trip sets out at a random minute, and lasts until its earliest arrival. The export of
today's service is a control: it should come out near the feed.
"""

import argparse
import csv
import heapq
import io
import json
import math
import os
import random
import statistics
import subprocess
import tempfile
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pynigiri as ng

from city import both_ways, pairs, rows

LONGEST_WALK = 30  # minutes, at either end of a trip
LONGEST_TRIP = 300
Table = list[dict[str, str]]


class Trip(NamedTuple):
    origin: str
    destination: str
    minute: int  # since 1970


def read_feed(path: Path) -> dict[str, Table]:
    with zipfile.ZipFile(path) as feed:
        texts = {name: feed.read(name).decode("utf-8-sig") for name in feed.namelist()}
    return {name: list(csv.DictReader(io.StringIO(text))) for name, text in texts.items()}


def write_table(path: Path, table: Table) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, table[0].keys())
        writer.writeheader()
        writer.writerows(table)


class City:
    def __init__(self, folder: Path) -> None:
        self.stops = list(rows(folder / "nodes.csv"))
        self.walks = both_ways(pairs(folder / "walks.csv", "minutes"))
        self.demand = pairs(folder / "demand.csv", "demand")
        self.stop_of = {row["stop_id"]: row["stop"] for row in rows(folder / "feed_stops.csv")}
        (record,) = json.loads((folder / "city.json").read_text())["feeds"]
        self.day = date.fromisoformat(record["date"])
        self.neighbours: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for (a, b), minutes in self.walks.items():
            self.neighbours[a].append((b, minutes))
        self.on_foot = {stop["id"]: self.walk_from(stop["id"]) for stop in self.stops}

    def walk_from(self, start: str) -> dict[str, int]:
        """Whole minutes, as the router counts them, to each stop within the longest walk."""
        reached: dict[str, int] = {}
        queue = [(0.0, start)]
        while queue:
            minutes, stop = heapq.heappop(queue)
            if stop not in reached and minutes <= LONGEST_WALK:
                reached[stop] = math.ceil(minutes)
                for to, walk in self.neighbours[stop]:
                    heapq.heappush(queue, (minutes + walk, to))
        return reached

    def draw_trips(self, count: int, hours: Iterable[int], zone: str, seed: int) -> list[Trip]:
        midnight = datetime.combine(self.day, datetime.min.time(), ZoneInfo(zone)).timestamp()
        first, last = (int(midnight) // 60 + 60 * hour for hour in hours)
        rng = random.Random(seed)
        ends = rng.choices(list(self.demand), list(self.demand.values()), k=count)
        return [Trip(a, b, rng.randrange(first, last)) for a, b in ends]

    def put_on_stops(self, feed: dict[str, Table], stop_of: dict[str, str]) -> None:
        feed["stop_times.txt"] = [
            {
                key: call[key]
                for key in ("trip_id", "arrival_time", "departure_time", "stop_sequence")
            }
            | {"stop_id": stop_of[call["stop_id"]]}
            for call in feed["stop_times.txt"]
            if call["stop_id"] in stop_of
        ]
        feed["stops.txt"] = [
            {"stop_id": s["id"], "stop_name": s["id"], "stop_lat": s["lat"], "stop_lon": s["lon"]}
            for s in self.stops
        ]
        feed["transfers.txt"] = [
            {"from_stop_id": a, "to_stop_id": b, "transfer_type": "2"}
            | {"min_transfer_time": str(60 * math.ceil(minutes))}
            for (a, b), minutes in self.walks.items()
        ]


@contextmanager
def without_logs() -> Iterator[None]:
    """nigiri logs every step of loading, and has no switch for that. Its errors are raised."""
    kept = os.dup(2)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 2)
    try:
        yield
    finally:
        os.dup2(kept, 2)
        os.close(kept)


class Router:
    def __init__(self, city: City, feed: dict[str, Table]) -> None:
        config, options = ng.LoaderConfig(), ng.FinalizeOptions()
        config.link_stop_distance = 0
        options.adjust_footpaths = False
        days = [str(city.day + timedelta(days)) for days in (-1, 2)]
        with tempfile.TemporaryDirectory() as folder, without_logs():
            for name, table in feed.items():
                if table and name != "shapes.txt":
                    write_table(Path(folder, name), table)
            source = ng.TimetableSource("feed", folder, config)
            self.timetable = ng.load_timetable([source], *days, options)
        self.city = city
        self.offsets = {
            stop: [ng.Offset(self.timetable.find_location(to), m, 0) for to, m in near.items()]
            for stop, near in city.on_foot.items()
        }

    def minutes(self, trip: Trip) -> float:
        """Infinite without a journey."""
        query = ng.Query()
        query.start_time = trip.minute
        query.start, query.destination = self.offsets[trip.origin], self.offsets[trip.destination]
        query.start_match_mode = query.dest_match_mode = ng.LocationMatchMode.INTERMODAL
        query.max_transfers, query.max_travel_time = 6, LONGEST_TRIP
        rides = [journey.dest_time - trip.minute for journey in ng.route(self.timetable, query)]
        return min([self.city.on_foot[trip.origin].get(trip.destination, math.inf), *rides])


def export(
    args: argparse.Namespace, service: Path, day: date, zone: str
) -> tuple[dict[str, Table], dict[str, float]]:
    """The feed, and the model's figures."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "feed.zip")
        command = [args.routeloom, "export", "gtfs", args.city, service, "--out", out, "--json"]
        command += ["--start-date", str(day), "--timezone", zone]
        done = subprocess.run(command, check=True, stdout=subprocess.PIPE)
        return read_feed(out), json.loads(done.stdout)


def print_results(times: dict[str, list[float]], models: dict[str, dict[str, float]]) -> None:
    """Means are over the trips that every feed carries."""
    base = times["The feed"]
    common = [i for i in range(len(base)) if all(math.isfinite(t[i]) for t in times.values())]
    base_mean = statistics.fmean(base[i] for i in common)
    print(f"{len(common)} of {len(base)} trips have a journey in every feed. Times are minutes.")
    print(" " * 17 + "No journey   Router          Change    Model  Change  Buses")
    for name, minutes in times.items():
        changes = [100 * (minutes[i] - base[i]) / base_mean for i in common]
        error = statistics.stdev(changes) / math.sqrt(len(common))
        row = f"{name:16} {sum(map(math.isinf, minutes)):10}"
        row += f" {statistics.fmean(minutes[i] for i in common):8.2f}"
        if name in models:
            model, today = (models[n]["mean_journey_time"] for n in (name, "Today, exported"))
            row += f" {statistics.fmean(changes):+7.1f}% ± {error:3.1f}% {model:8.2f}"
            row += f" {100 * (model / today - 1):+6.1f}% {models[name]['buses_in_service']:6.1f}"
        print(row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("routeloom", type=Path)
    parser.add_argument("feed", type=Path, help="the one zip file that the city was imported from")
    parser.add_argument("city", type=Path)
    parser.add_argument("plan", type=Path, help="a service file")
    parser.add_argument("--trips", type=int, default=3000)
    parser.add_argument("--hours", type=int, nargs=2, default=(7, 17), help="when trips set out")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    city, feeds = City(args.city), {"The feed": read_feed(args.feed)}
    zone = feeds["The feed"]["agency.txt"][0]["agency_timezone"]
    city.put_on_stops(feeds["The feed"], city.stop_of)
    models = {}
    for name, service in (("Today, exported", args.city / "service.csv"), ("Plan", args.plan)):
        feeds[name], models[name] = export(args, service, city.day, zone)
        city.put_on_stops(feeds[name], {stop["id"]: stop["id"] for stop in city.stops})
    trips = city.draw_trips(args.trips, args.hours, zone, args.seed)
    routers = {name: Router(city, feed) for name, feed in feeds.items()}
    times = {name: [router.minutes(trip) for trip in trips] for name, router in routers.items()}
    print_results(times, models)


if __name__ == "__main__":
    main()
