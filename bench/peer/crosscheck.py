"""Repeats the trial of trial.h in PyTorch, in float64, and compares our results with it."""

import argparse
import json
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import torch
from safetensors.torch import save_file
from torch import Tensor
from torch.overrides import TorchFunctionMode

from record import TOLERANCE, Arrays, Record, relative_errors, yardsticks
from reference import Decisions, Policy
from transit import Problem, Route, Service, load_problems

KINDS = "start", "halt", "go on", "extend the front", "extend the back"

# Nearer to a rectifier's kink than this, float32 may land on its other side. One such input in
# millions has moved a gradient by 2e-3, so the trial must have none.
CLEARANCE = 1e-6

# The fixture keeps entries 0, STRIDE, 2 STRIDE ... of an array, modulo its size.
STRIDE = 7919
KEPT, KEPT_OF_A_PARAMETER = 3000, 192


class Clearance(TorchFunctionMode):
    """Finds how near to zero any rectifier's input comes, relative to its array's typical size."""

    least = torch.inf

    def __torch_function__(
        self,
        func: Callable[..., object],
        types: object,
        args: tuple[Any, ...] = (),
        kwargs: dict[str, object] | None = None,
    ) -> object:
        if func in (Tensor.relu, torch.nn.functional.leaky_relu):
            x = args[0].detach()
            self.least = min(self.least, float(x.abs().min() / x.square().mean().sqrt()))
        return func(*args, **(kwargs or {}))


def observe(policy: Policy, problem: Problem, network: list[Route]) -> Decisions:
    service = Service(problem, network)
    nodes = policy.normalise("node", problem.node_features())
    edges = policy.normalise("edge", service.edge_features())
    return Decisions(policy, problem, nodes, edges, policy.normalise("state", service.state()))


def replay(decisions: Decisions, stages: list[Route]) -> Iterator[tuple[str, Tensor, int]]:
    """Each decision that a route's stages imply: its kind, its options, and the one taken."""
    problem = decisions.problem
    starts = [problem.path(*ends) for ends in problem.legal_starts().nonzero().tolist()]
    yield "start", decisions.start(), starts.index(stages[0])
    for route, grown in zip(stages, [*stages[1:], None], strict=True):
        extensions = problem.extensions(route)
        if extensions and len(route) >= problem.min_stops and not problem.open_ends(route):
            yield "go on" if grown else "halt", decisions.halt(route), 0 if grown else 1
        elif extensions and not grown:
            raise ValueError(f"{route} halted too soon")
        if grown:
            kind = "extend the back" if grown[0] == route[0] else "extend the front"
            taken = [whole for _, whole in extensions].index(grown)
            yield kind, decisions.extend(route, extensions), taken


def play(policy: Policy, record: Record) -> Arrays:
    embeddings, options, chosen, costs = [], [], [], []
    kinds: Counter[str] = Counter()
    for problem, routes in zip(load_problems(record), record.note("stages"), strict=True):
        network: list[Route] = []
        for stages in routes:
            decisions = observe(policy, problem, network)
            steps = list(replay(decisions, stages))
            kinds.update(kind for kind, _, _ in steps)
            options += [every.sort().values for _, every, _ in steps]
            chosen.append(torch.stack([every[taken] for _, every, taken in steps]).sum())
            embeddings.append(decisions.embeddings)
            network.append(stages[-1])
        costs.append(Service(problem, network).cost())
    print("  decisions:", ", ".join(f"{kinds[kind]} to {kind}" for kind in KINDS))
    if len(kinds) < len(KINDS):
        raise ValueError("the trial lacks a kind of decision")
    by_episode = len(costs), -1
    return {
        "embeddings": torch.stack(embeddings).unflatten(0, by_episode).movedim(1, 0).flatten(0, 2),
        "options": torch.cat(options)[None],
        "log_probability": torch.stack(chosen).view(by_episode).T,
        "cost": torch.tensor([costs], dtype=torch.float64),
    }


def learn(policy: Policy, record: Record, played: Arrays) -> Arrays:
    training, weights = record.note("training"), policy.weights
    loss = ((played["cost"] - training["baseline"]) * played["log_probability"]).mean()
    gradient = dict(zip(weights, torch.autograd.grad(loss, [*weights.values()]), strict=True))

    adam = torch.optim.Adam(
        weights.values(), lr=training["rate"], weight_decay=training["weight_decay"]
    )
    for step, clipped in (record.under("warm_up."), False), (gradient, True):
        for name, weight in weights.items():
            weight.grad = step[name].clone()
        norm = torch.nn.utils.clip_grad_norm_(weights.values(), training["max_norm"])
        if bool(norm > training["max_norm"]) != clipped:
            raise ValueError("the trial must clip Adam's second step, and only that")
        adam.step()
    moves = {f"adam.{name}": weight - record.arrays[name] for name, weight in weights.items()}
    return {f"gradient.{name}": array for name, array in gradient.items()} | moves


def repeat_trial(record: Record) -> Arrays:
    policy = Policy(record)
    if policy.weights.keys() != record.under("gradient.").keys():
        raise ValueError("the peer and the engine have different parameters")
    with Clearance() as clearance:
        played = play(policy, record)
    if clearance.least < CLEARANCE:
        raise ValueError(f"an input is {clearance.least:.0e} from a kink: change SEED in scene.c")
    return {name: x.detach() for name, x in (played | learn(policy, record, played)).items()}


def report(errors: dict[str, float]) -> bool:
    """Prints the worst of each group, and all that fail."""
    groups: dict[str, list[str]] = {}
    for name in errors:
        groups.setdefault(name.split(".")[0], []).append(name)
    for group, names in groups.items():
        worst = max(names, key=lambda name: errors[name])
        where = f"the worst of {len(names)}: {worst.partition('.')[2]}" if len(names) > 1 else ""
        print(f"  {group:16}{errors[worst]:9.1e}  {where}".rstrip())
    failures = [name for name, error in errors.items() if error > TOLERANCE]
    for name in failures:
        print(f"  FAILED: {name} is out by {errors[name]:.1e}")
    return not failures


def write_fixture(path: Path, record: Record, expected: Arrays) -> None:
    """One row holds all the samples, and the note "arrays" says whose they are."""
    samples, arrays = [], []
    for name, yardstick in yardsticks(expected).items():
        array = expected[name]
        kept = min(array.numel(), KEPT_OF_A_PARAMETER if "." in name else KEPT)
        samples.append(array.flatten()[torch.arange(kept) * STRIDE % array.numel()])
        arrays.append([name, *array.shape, kept, yardstick])
    row = torch.cat(samples).float()[None]
    metadata = {key: record.metadata[key] for key in ("kind", "format_version", "stages")}
    metadata["arrays"] = json.dumps(arrays)
    metadata["sampling"] = json.dumps({"stride": STRIDE, "count": row.numel()})
    metadata["crc32"] = f"{zlib.crc32(row.numpy().tobytes()):08x}"
    save_file({"samples": row}, path, metadata)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=Path, nargs="+", help="files that dump.c wrote")
    parser.add_argument("--fixture", type=Path, help="where to keep a sample of PyTorch's results")
    arguments = parser.parse_args()
    torch.set_num_threads(1)  # the arrays are tiny
    passed = True
    for path in arguments.trials:
        print(f"{path.stem}: errors relative to each array's largest entry")
        record = Record(path)
        expected = repeat_trial(record)
        passed &= report(relative_errors(record.arrays, expected))
    if not passed:
        sys.exit(f"The engine and PyTorch differ by more than {TOLERANCE:.0e}.")
    print(f"The engine and PyTorch agree within {TOLERANCE:.0e}.")
    if arguments.fixture:
        write_fixture(arguments.fixture, record, expected)


if __name__ == "__main__":
    main()
