"""Features, legal actions and cost, from a raw city and by the plainest means."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import torch
from torch import Tensor

from record import Record

Route = list[int]

METRES_PER_MINUTE = 900
VIOLATION_WEIGHT = 5


def shortest(lengths: Tensor) -> Tensor:
    """Floyd-Warshall, with infinity for no way."""
    lengths = lengths.clone().fill_diagonal_(0)
    for via in range(len(lengths)):
        lengths = torch.minimum(lengths, lengths[:, via, None] + lengths[via])
    return lengths


@dataclass
class Problem:
    link: Tensor  # minutes; negative without a link
    demand: Tensor
    before: Tensor  # [from][to]: the last stop but one of the chosen shortest path, or -1
    positions: Tensor
    terminal: Tensor
    alpha: float
    transfer_minutes: float
    routes: int
    min_stops: int
    max_stops: int

    @cached_property
    def drive(self) -> Tensor:
        return shortest(self.link.where(self.link >= 0, torch.inf))

    @cached_property
    def paths(self) -> Tensor:
        """[from][to][stops of the shortest path, backwards and then padded with -1]."""
        stops = len(self.link)
        before = torch.nn.functional.pad(self.before.long(), (0, 1), value=-1)
        origins = torch.arange(stops)[:, None]
        steps = [origins.T.expand(stops, stops)]
        while (steps[-1] >= 0).any():
            steps.append(before[origins, steps[-1]])
        return torch.stack(steps[:-1], -1)

    def path(self, start: int, end: int) -> Route:
        path = [stop for stop in reversed(self.paths[start, end].tolist()) if stop >= 0]
        if not math.isclose(self.times(path)[-1], self.drive[start, end], rel_tol=1e-6):
            raise ValueError(f"{path} is not a shortest path")
        return path

    def times(self, route: Route) -> Tensor:
        """From the route's first stop to each."""
        hops = [0.0] + [float(self.link[a, b]) for a, b in pairwise(route)]
        return torch.tensor(hops, dtype=torch.float64).cumsum(0)

    def open_ends(self, route: Route) -> list[int]:
        return [end for end in (route[0], route[-1]) if not self.terminal[0, end]]

    def legal(self, route: Route) -> bool:
        """One end may be open, if links that are shortest paths lead on to a terminal in time."""
        front = set(self.open_ends(route))
        if len(set(route)) < len(route) or len(route) > self.max_stops or len(front) == 2:
            return False
        if not front:
            return True
        for _ in range(self.max_stops - len(route)):
            steps = ((self.before[stop] == stop).nonzero().flatten().tolist() for stop in front)
            front = set(chain(*steps)) - set(route)
            if any(self.terminal[0, stop] for stop in front):
                return True
        return False

    def legal_starts(self) -> Tensor:
        """[from][to]. A path and its reverse are one option, taken from the higher stop."""
        starts = ((self.paths >= 0).sum(-1) <= self.max_stops).tril(-1)
        for start, end in (starts & (self.terminal.T * self.terminal == 0)).nonzero().tolist():
            starts[start, end] = self.legal(self.path(start, end))
        return starts

    def extensions(self, route: Route) -> list[tuple[Route, Route]]:
        """Each legal one's own stops, and the route with them. An open end must be the one."""
        found, ends = [], self.open_ends(route) or route
        for stop in range(len(self.link)):
            front, back = self.path(stop, route[0])[:-1], self.path(route[-1], stop)[1:]
            if front and route[0] in ends and self.legal(front + route):
                found.append((front, front + route))
            if back and route[-1] in ends and self.legal(route + back):
                found.append((back, route + back))
        return found

    def node_features(self) -> Tensor:
        street = (self.link >= 0).double()
        lengths = (self.positions[:, None] - self.positions).norm(dim=-1)
        scale = METRES_PER_MINUTE * (self.link * street).sum() / (lengths * street).sum()
        metres = (self.positions - self.positions.mean(0)) * scale
        return torch.column_stack([metres, street.sum(0), street.sum(1)])


def load_problems(record: Record) -> list[Problem]:
    notes = record.note("problems")
    return [Problem(**(note | record.under(f"city.{i}."))) for i, note in enumerate(notes)]


class Service:
    """What a network, finished or not, does for a city."""

    def __init__(self, problem: Problem, network: list[Route]) -> None:
        self.problem, self.network = problem, network
        ride = torch.full_like(problem.link, torch.inf)
        for route in network:
            times, stops = problem.times(route), torch.tensor(route)
            among = stops[:, None], stops
            ride[among] = torch.minimum(ride[among], (times[:, None] - times).abs())
        penalty = problem.transfer_minutes
        self.boardings = shortest(torch.ones_like(ride).where(ride.isfinite(), torch.inf))
        self.connected = self.boardings.isfinite()
        self.minutes = (shortest(ride + penalty) - penalty).clamp(min=0).where(self.connected, 0)

        served, wanted = problem.demand * self.connected, problem.demand > 0
        self.trip_minutes = float(((served * self.minutes).sum() / served.sum()).nan_to_num())
        self.route_minutes = sum(float(problem.times(route)[-1]) for route in network)
        self.unconnected = int((wanted & ~self.connected).sum())
        self.unconnected_share = self.unconnected / int(wanted.sum())

    def edge_features(self) -> Tensor:
        problem, direct = self.problem, self.boardings <= 1
        street, ones = problem.link >= 0, torch.ones_like(problem.link)
        flags = [street, self.connected, direct, self.boardings == 2, self.boardings == 3]
        times = [self.minutes, self.minutes * direct, problem.link * street]
        rest = [problem.demand, problem.drive, problem.alpha * ones, (1 - problem.alpha) * ones]
        return torch.stack([*flags, torch.eye(len(ones)), *times, *rest], -1)

    def state(self) -> Tensor:
        problem, planned = self.problem, len(self.network)
        mean_drive = float((problem.demand * problem.drive).sum() / problem.demand.sum())
        state = [problem.alpha, 1 - problem.alpha, self.route_minutes / problem.routes]
        for count in planned, problem.routes - planned:
            state += [math.log1p(count), count / problem.routes]
        state += [math.log1p(self.unconnected), self.unconnected_share]
        return torch.tensor([*state, self.trip_minutes / mean_drive], dtype=torch.float64)

    def cost(self) -> float:
        problem = self.problem
        low, high = problem.min_stops, problem.max_stops
        outside = sum(max(low - len(route), len(route) - high, 0) for route in self.network)
        violation = self.unconnected_share + outside / (problem.routes * high)
        round_trip = 2 * self.route_minutes / problem.routes
        minutes = problem.alpha * self.trip_minutes + (1 - problem.alpha) * round_trip
        penalty = VIOLATION_WEIGHT * (violation + 0.1) if violation else 0
        return minutes / float(problem.drive.max()) + penalty
