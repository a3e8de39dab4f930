"""Repeats the trials of operations.c in PyTorch, in float64, and compares our results with them."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

import torch
from torch import Tensor

import backbone
from backbone import Config, Graph, part
from fast import pair_index
from record import TOLERANCE, Arrays, Record, relative_errors


def layer_norm(a: Arrays, _: Config) -> Tensor:
    return backbone.normalise(a, "input", a["input.x"])


def multiply(a: Arrays, _: Config) -> Tensor:
    return a["input.a"] * a["input.b"]


def adamw(a: Arrays, _: Config) -> Tensor:
    x = a["input.x"].clone().requires_grad_()
    optimiser = torch.optim.AdamW([x], lr=0.25, weight_decay=0.5)
    for gradient in a["steps"]:
        x.grad = gradient[None].clone()
        torch.nn.utils.clip_grad_norm_(x, 1)
        optimiser.step()
    return x.detach()


def sparse_attention(a: Arrays, config: Config) -> Tensor:
    """The layer's two projections pick the source and the target out of its input."""
    w, zeros = part(a, "input."), torch.zeros_like(a["input.bias"])
    halves = torch.eye(2 * config.width, dtype=zeros.dtype).split(config.width, 1)
    for name, half in zip(("source", "target"), halves, strict=True):
        w |= {f"{name}.weight": half, f"{name}.bias": zeros}
    x = torch.cat([w["source"], w["target"]], 1)
    return backbone.convolve(w, config.heads, Graph(a["ends"].long().T, a["edges"]), x)


def whole_backbone(a: Arrays, config: Config) -> Tensor:
    graphs = len(a["shared"])
    size = len(a["nodes"]) // graphs
    if config.sparse:
        ends, edges = a["ends"].long().T, a["edges"]
    else:
        ends = torch.block_diag(*torch.ones(graphs, size, size)).nonzero().T
        pairs = a["pairs"].unflatten(0, (graphs, -1))
        edges = pairs[ends[0] // size, pair_index(ends[0] % size, ends[1] % size)]
    return backbone.embed(a, config, Graph(ends, edges, a["shared"][ends[1] // size]), a["nodes"])


TRIALS: dict[str, Callable[[Arrays, Config], Tensor]] = {
    "layer_norm": layer_norm,
    "multiply": multiply,
    "adamw": adamw,
    "sparse_attention": sparse_attention,
    "backbone": whole_backbone,
}


def worst_errors(record: Record) -> tuple[str, float, float]:
    """The trial's name, and the worst error of its output and of its gradients."""
    trial = record.note("trial")
    leaves = {name: record.arrays[name].requires_grad_() for name in record.under("gradient.")}
    y = TRIALS[trial["name"]](record.arrays, Config(**trial["config"]))
    expected = {"y": y.detach()}
    if leaves:
        gradients = torch.autograd.grad(y, [*leaves.values()], record.arrays["dy"])
        expected |= {f"gradient.{name}": g for name, g in zip(leaves, gradients, strict=True)}
    errors = relative_errors(record.arrays, expected)
    return trial["name"], errors.pop("y"), max(errors.values(), default=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trials", type=Path, nargs="+", help="files that dump.c wrote")
    torch.set_num_threads(1)  # the arrays are tiny
    results = {path: worst_errors(Record(path)) for path in parser.parse_args().trials}
    print(f"{'The worst on any path':24}{'output':>10}{'gradients':>10}")
    for name in TRIALS:
        own = [errors for trial, *errors in results.values() if trial == name]
        print(f"  {name:22}" + "".join(f"{max(kind):10.1e}" for kind in zip(*own, strict=True)))
    failures = [path.name for path, (_, *errors) in results.items() if max(errors) > TOLERANCE]
    if failures:
        sys.exit(f"These differ by more than {TOLERANCE:.0e}: {', '.join(failures)}.")
    print(f"The operations agree with PyTorch within {TOLERANCE:.0e}.")


if __name__ == "__main__":
    main()
