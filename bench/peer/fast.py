"""The fastest PyTorch that we found for a route's first decision: dense, batched, in float32.

It has the engine's savings wherever they help it: alpha folds into biases, the pair scorer's first
layer is factored, each unordered pair is scored once, and path sums follow from a recurrence.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import leaky_relu

from record import Arrays
from reference import BY_HEAD, HEADS, LAYERS, WIDTH, Policy

SLOPE = 0.2
BLOCK = 1 << 18  # floats that suit the cache
OPTIONS: dict[str, Any] = {"cpp.enable_floating_point_contract_flag": "fast"}


@dataclass
class Inputs:
    """Normalised, and laid out beforehand in every way that some form wants."""

    nodes: Tensor  # [cities][stops][4]
    pairs: Tensor  # [cities][pairs][11], numbered (0,0) (1,0) (1,1) (2,0) ...
    alphas: Tensor  # [cities][2]
    context: Tensor  # [cities][12]: the empty route and the state
    facts: Tensor  # [cities][pairs][2]: each path's minutes and stops
    illegal: Tensor  # [cities][pairs]
    levels: list[Tensor]  # [4][paths of one length]: the path, and it less either end or both

    def __post_init__(self) -> None:
        stops = self.nodes.shape[1]
        self.larger, self.smaller = torch.tril_indices(stops, stops)
        self.edges = self.pairs[:, pair_index(torch.arange(stops)[:, None], torch.arange(stops))]
        self.planes = self.edges.movedim(-1, 1).contiguous()  # [cities][11][stops][stops]


def pair_index(i: Tensor, j: Tensor) -> Tensor:
    larger = torch.maximum(i, j)
    return larger * (larger + 1) // 2 + torch.minimum(i, j)


# Each form of attention takes the inputs, source and target [cities][stops][WIDTH] with a head's
# channels together, the edge weight and the attention vector.
Attention = Callable[[Inputs, Tensor, Tensor, Tensor, Tensor], Tensor]


def mix(scores: Tensor, source: Tensor) -> Tensor:
    """From scores [cities][HEADS][i][j]."""
    by_head: Tensor = source.unflatten(-1, (HEADS, -1)).transpose(1, 2)
    return (scores.softmax(-1) @ by_head).transpose(1, 2).flatten(2)


def attend_in_blocks(x: Inputs, source: Tensor, target: Tensor, edge: Tensor, a: Tensor) -> Tensor:
    """For eager mode: in place, on a few rows at a time so that they stay in the cache."""
    cities, stops = source.shape[:2]
    rows = stops if torch.is_grad_enabled() else max(1, BLOCK // (cities * stops * WIDTH))
    heads = torch.block_diag(*a.view(HEADS, -1))
    scores = []
    for edges, own in zip(x.edges.split(rows, 1), target.split(rows, 1), strict=True):
        z = (edges @ edge).add_(source[:, None]).add_(own[:, :, None])
        z = leaky_relu(z, SLOPE, inplace=True).flatten(1, 2)
        scores.append(heads.expand(cities, -1, -1) @ z.mT)
    return mix(torch.cat(scores, -1).unflatten(-1, (stops, stops)), source)


def attend_dense(x: Inputs, source: Tensor, target: Tensor, edge: Tensor, a: Tensor) -> Tensor:
    """For the compiler: one matrix product, and one fused loop over its result."""
    z = x.edges @ edge + source[:, None] + target[:, :, None]
    scores = (leaky_relu(z, SLOPE) * a).unflatten(-1, (HEADS, -1)).sum(-1)
    return mix(scores.movedim(-1, 1), source)


def attend_fused(x: Inputs, source: Tensor, target: Tensor, edge: Tensor, a: Tensor) -> Tensor:
    """For the compiler: with the product spelt out, nothing of stops x stops x WIDTH is stored."""
    z = source.mT.contiguous()[:, :, None] + target.mT[..., None]
    for plane, weight in zip(x.planes.unbind(1), edge, strict=True):
        z = z + plane[:, None] * weight[:, None, None]
    scores = (torch.maximum(z, SLOPE * z) * a[:, None, None]).unflatten(1, (HEADS, -1)).sum(2)
    return mix(scores, source)


def perceptron_tail(w: Arrays, x: Tensor) -> Tensor:
    hidden = torch.addmm(w["hidden.bias"], x.relu_().flatten(0, -2), w["hidden.weight"]).relu_()
    return torch.addmv(w["out.bias"][0], hidden, w["out.weight"][:, 0]).view(x.shape[:-1])


def convolve(attend: Attention, w: Arrays, x: Inputs, y: Tensor) -> Tensor:
    source = y @ w["source.weight"] + w["source.bias"]
    target = y @ w["target.weight"] + (x.alphas @ w["shared_weight"] + w["target.bias"])[:, None]
    return attend(x, source, target, w["edge_weight"], w["attention"][0]) + w["bias"]


def score_pairs(w: Arrays, x: Inputs, y: Tensor) -> Tensor:
    nodes = y @ w["node_weight"] + (x.alphas @ w["first.weight"] + w["first.bias"])[:, None] / 2
    whole = torch.is_grad_enabled() or torch.compiler.is_compiling()
    rows = len(x.larger) if whole else BLOCK // WIDTH
    scores = []
    for first in range(0, len(x.larger), rows):
        block = slice(first, first + rows)
        z = x.pairs[:, block] @ w["edge_weight"]
        z.add_(nodes.index_select(1, x.larger[block])).add_(nodes.index_select(1, x.smaller[block]))
        scores.append(perceptron_tail(w, z))
    return torch.cat(scores, 1)


def sum_paths(x: Inputs, scores: Tensor) -> Tensor:
    own, sums = scores.flatten(), torch.zeros(scores.numel())
    for level in x.levels:
        first, last, both = sums.index_select(0, level[1:].flatten()).view(3, -1)
        sums.index_copy_(0, level[0], own.index_select(0, level[0]) + first + last - both)
    return sums.view_as(scores)


def weigh_paths(w: Arrays, x: Inputs, score: Tensor) -> Tensor:
    bias = x.context @ w["first.weight"] + w["first.bias"]
    z = (torch.cat([score[..., None], x.facts], -1) @ w["path_weight"]).add_(bias[:, None])
    return perceptron_tail(w, z).masked_fill(x.illegal, -torch.inf).log_softmax(-1)


def arrange(name: str, weight: Tensor, order: Tensor) -> Tensor:
    """Puts the channels of every embedding that a weight gives or takes in this order."""
    if name.startswith("backbone."):
        weight = weight[:, order]
    if name.startswith(("backbone.", "pair.node")) and len(weight) == WIDTH:
        weight = weight[order]
    return weight.contiguous()


class FastPolicy:
    def __init__(self, policy: Policy, attend: Attention, compiled: bool) -> None:
        self.weights = {
            name: arrange(name, weight.detach().float(), BY_HEAD).requires_grad_()
            for name, weight in policy.weights.items()
            if not name.startswith("halt.")
        }
        self.layers = [self.part(f"backbone.{layer}.") for layer in range(LAYERS)]
        self.pair, self.path = self.part("pair."), self.part("path.")
        self.mean, self.scale = float(policy.mean["path"][0]), float(policy.scale["path"][0])
        self.attend = attend
        self.convolve, self.score_pairs, self.weigh_paths = convolve, score_pairs, weigh_paths
        if compiled:  # in stages, so that the layers share their code and it compiles in seconds
            self.convolve = torch.compile(convolve, dynamic=False, options=OPTIONS)
            self.score_pairs = torch.compile(score_pairs, dynamic=False, options=OPTIONS)
            self.weigh_paths = torch.compile(weigh_paths, dynamic=False, options=OPTIONS)

    def part(self, prefix: str) -> Arrays:
        return {k.removeprefix(prefix): v for k, v in self.weights.items() if k.startswith(prefix)}

    def __call__(self, x: Inputs) -> Tensor:
        """Log-probabilities [cities][pairs]."""
        y = x.nodes
        for layer, weights in enumerate(self.layers):
            y = self.convolve(self.attend, weights, x, y.relu() if layer else y)
        sums = sum_paths(x, self.score_pairs(self.pair, x, y))
        return self.weigh_paths(self.path, x, (sums - self.mean) * self.scale)

    def gradient(self) -> Arrays:
        """From the last backward pass, laid out as in our files."""
        return {
            f"gradient.{name}": arrange(name, weight.grad, BY_HEAD.argsort())
            for name, weight in self.weights.items()
            if weight.grad is not None
        }
