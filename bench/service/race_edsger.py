"""Times edsger and our evaluator on today's service of an imported city, on one core each.

edsger works in double precision, and always loads the riders, so "exact: times and loads" does the
same work. Neither side is timed reading files or building its tables for the city.
"""

import argparse
import json
import math
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import pandas as pd
from edsger.path import HyperpathGenerating

from city import both_ways, pairs, rows

TRANSFER_PENALTY, WALK_WEIGHT = 5.0, 2.0
ROUNDS = 5
JOBS = ("exact: times", "exact: times and loads", "search: times", "search: times and loads")

Edge = tuple[int, int, float, float]


def edges_of(city: Path, index: dict[str, int]) -> list[Edge]:
    """Vertex s is a stop before the first boarding, n + s after it, and the rest are calls."""
    n, links = len(index), both_ways(pairs(city / "links.csv", "travel_time"))
    edges: list[Edge] = []
    call = 2 * n
    for pattern in rows(city / "service.csv"):
        one_way = ">" in pattern["stops"]
        stops = pattern["stops"].split(">" if one_way else "-")
        minutes = [float(m) for m in pattern["minutes"].split()]
        minutes = minutes or [links[hop] for hop in pairwise(stops)]
        frequency = 2 / float(pattern["headway"])  # edsger's riders wait a whole headway
        for step in (1,) if one_way else (1, -1):
            for (a, b), hop in zip(pairwise(stops[::step]), minutes[::step], strict=True):
                edges.append((index[a], call, 0, frequency))
                edges.append((n + index[a], call, TRANSFER_PENALTY, frequency))
                edges.append((call, call + 1, hop, math.inf))
                edges.append((call + 1, n + index[b], 0, math.inf))
                call += 1
            call += 1
    for (a, b), walk in both_ways(pairs(city / "walks.csv", "minutes")).items():
        edges += [(k + index[a], k + index[b], WALK_WEIGHT * walk, math.inf) for k in (0, n)]
    # A trip ends at a vertex of its own, which both of a stop's lead to.
    return edges + [(k + s, call + s, 0, math.inf) for s in range(n) for k in (0, n)]


class Peer:
    def __init__(self, city: Path) -> None:
        index = {row["id"]: s for s, row in enumerate(rows(city / "nodes.csv"))}
        table = pd.DataFrame(edges_of(city, index), columns=["tail", "head", "trav_time", "freq"])
        self.graph = HyperpathGenerating(table)
        first_end = int(self.graph.vertex_count) - len(index)
        self.trips: dict[int, tuple[list[int], list[float]]] = defaultdict(lambda: ([], []))
        for (a, b), trips in pairs(city / "demand.csv", "demand").items():
            origins, volumes = self.trips[first_end + index[b]]
            origins.append(index[a])
            volumes.append(trips)

    def score(self) -> tuple[float, float]:
        """The seconds in edsger's own calls, and the mean perceived time."""
        seconds = cost = trips = 0.0
        for end, (origins, volumes) in self.trips.items():
            began = time.perf_counter()
            self.graph.run(origins, end, volumes)
            seconds += time.perf_counter() - began
            cost += float(self.graph.u_i_vec[origins] @ volumes)
            trips += sum(volumes)
        return seconds, cost / trips


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("speed", type=Path, help="the program of bench/service/speed.c")
    parser.add_argument("city", type=Path)
    args = parser.parse_args()
    peer = Peer(args.city)
    command = [args.speed, args.city, args.city / "service.csv", "json"]
    theirs, ours = [], []
    for _ in range(ROUNDS):
        seconds, expected = peer.score()
        theirs.append(1e3 * seconds)
        ours.append(json.loads(subprocess.run(command, check=True, capture_output=True).stdout))
    their_ms = statistics.median(theirs)
    print(f"{'':36} {'ms':>9} {'Perceived minutes':>18} {'Times as fast':>14}")
    print(f"{'edsger':36} {their_ms:9.3f} {expected:18.8f}")
    for job in JOBS:
        ms, minutes = statistics.median(run[job][0] for run in ours), ours[0][job][1]
        print(f"{'Routeloom, ' + job:36} {ms:9.3f} {minutes:18.8f} {their_ms / ms:14.0f}")
        if abs(minutes - expected) > 1e-4:
            sys.exit("The two disagree.")


if __name__ == "__main__":
    main()
