"""The fastest PyTorch that we found for the built-in policy's pass, batched and in float32.

It has the engine's savings wherever they help it. Index lists, padding and masks are all made
beforehand, and are not timed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor
from torch.nn.functional import embedding_bag, leaky_relu
from torch.nn.utils.rnn import pad_sequence

from backbone import Config, Graph, dense, normalise, part
from fast import OPTIONS, SLOPE
from record import Arrays

LOGIT_GAIN = 10  # as in infer/models/links.c


class Incidence:
    """Each edge's node, at one of its ends, and each node's edges."""

    def __init__(self, nodes: Tensor, count: int) -> None:
        self.nodes, self.edges = nodes.contiguous(), nodes.argsort(stable=True)
        degrees = nodes.bincount(minlength=count)
        self.offsets = degrees.cumsum(0) - degrees

    def gather(self, x: Tensor) -> Tensor:
        return x.index_select(0, self.nodes)

    def sum(self, x: Tensor) -> Tensor:
        return embedding_bag(self.edges, x.contiguous(), self.offsets, mode="sum")


class Move(torch.autograd.Function):
    """A gather and a sum by node are each other's gradient, so nothing needs to be scattered."""

    @staticmethod
    def forward(ctx: Any, x: Tensor, index: Incidence, gather: bool) -> Tensor:  # noqa: ANN401
        ctx.index, ctx.gather = index, gather
        return index.gather(x) if gather else index.sum(x)

    @staticmethod
    def backward(ctx: Any, dy: Tensor) -> tuple[Tensor, None, None]:  # noqa: ANN401
        return ctx.index.sum(dy) if ctx.gather else ctx.index.gather(dy), None, None


def move(x: Tensor, index: Incidence, gather: bool) -> Tensor:
    if not torch.is_grad_enabled():
        return index.gather(x) if gather else index.sum(x)
    moved: Tensor = Move.apply(x, index, gather)
    return moved


@dataclass
class Inputs:
    """Laid out in every way that some form wants."""

    nodes: Tensor  # [nodes][features]
    graph: Graph
    config: Config
    starts: list[Tensor]  # for each city, the edges that a route can start with

    def __post_init__(self) -> None:
        width, heads = self.config.width, self.config.heads
        self.of_head = torch.eye(heads).repeat(width // heads, 1)  # [width][heads]
        self.senders, self.receivers = self.graph.ends
        self.sending, self.receiving = (Incidence(end, len(self.nodes)) for end in self.graph.ends)
        degrees = self.receivers.bincount()
        slots = torch.arange(int(degrees.max()))
        real = slots < degrees[:, None]
        padded = torch.where(real, (degrees.cumsum(0) - degrees)[:, None] + slots, 0)
        self.neighbours = self.senders[padded]  # [nodes][slots]
        self.padded_edges = self.graph.edges[padded]  # [nodes][slots][features]
        self.padding = torch.where(real, 0, -torch.inf)[..., None]

        every = torch.cat(self.starts)
        self.start_features, self.start_ends = self.graph.edges[every], self.graph.ends[:, every]
        self.starting = [Incidence(end, len(self.nodes)) for end in self.start_ends]
        rows = torch.arange(len(every)).split([len(own) for own in self.starts])
        self.start_rows = pad_sequence([*rows], batch_first=True, padding_value=-1)
        self.real_starts = self.start_rows >= 0


# Each form of attention takes the inputs, a layer's weights, and source and target
# [nodes][width], in which channel c belongs to head c % heads.
Attention = Callable[[Inputs, Arrays, Tensor, Tensor], Tensor]


def attend_in_bags(x: Inputs, w: Arrays, source: Tensor, target: Tensor) -> Tensor:
    """On the list of edges. It is even spared the shift that keeps a softmax finite."""
    sent = move(source, x.sending, True)
    z = torch.addmm(sent, x.graph.edges, w["edge_weight"]).add_(move(target, x.receiving, True))
    of_head = x.of_head
    weights = (leaky_relu(z, SLOPE, inplace=True) @ (w["attention"].T * of_head)).exp_()
    messages = torch.addmm(sent, x.graph.edges, w["message_weight"]) * (weights @ of_head.T)
    return move(messages, x.receiving, False) / (move(weights, x.receiving, False) @ of_head.T)


def attend_padded(x: Inputs, w: Arrays, source: Tensor, target: Tensor) -> Tensor:
    """On neighbour lists of one length, so that nothing is scattered on the way forward."""
    sent, heads = source[x.neighbours], x.config.heads
    z = leaky_relu(x.padded_edges @ w["edge_weight"] + sent + target[:, None], SLOPE)
    scores = (z * w["attention"]).unflatten(-1, (-1, heads)).sum(-2)
    shares = (scores + x.padding).softmax(1).repeat(1, 1, source.shape[1] // heads)
    return ((x.padded_edges @ w["message_weight"] + sent) * shares).sum(1)


def weigh_starts(attend: Attention, weights: Arrays, x: Inputs) -> Tensor:
    """Log-probabilities [cities][the most starts]."""
    y = dense(weights, "backbone.input", x.nodes)
    for layer in range(x.config.layers):
        w = part(weights, f"backbone.{layer}.")
        z = normalise(w, "attention_norm", y)
        y = y + attend(x, w, dense(w, "source", z), dense(w, "target", z)) + w["bias"]
        y = y + dense(w, "out", dense(w, "hidden", normalise(w, "feed_forward_norm", y)).relu_())
    w = part(weights, "start.")
    stops = normalise(weights, "backbone.last_norm", y) @ w["from_weight"]
    z = dense(w, "first", x.start_features)
    z = z + move(stops, x.starting[0], True) + move(stops, x.starting[1], True)
    z = dense(w, "hidden", z.relu_()).relu_()
    logits = LOGIT_GAIN * torch.addmv(w["out.bias"][0], z, w["out.weight"][:, 0])
    if len(x.starts) == 1:
        return logits.log_softmax(0)[None]
    return torch.where(x.real_starts, logits[x.start_rows], -torch.inf).log_softmax(1)


class FastLinks:
    def __init__(
        self,
        weights: Arrays,
        x: Inputs,
        attend: Attention,
        compiled: bool,
    ) -> None:
        config = x.config
        if not (config.residual and config.norm and config.feed_forward and config.edge_messages):
            raise ValueError("these forms know only the built-in policy's kind of layer")
        self.weights = {name: w.detach().float().requires_grad_() for name, w in weights.items()}
        self.run: Callable[[], Tensor] = lambda: weigh_starts(attend, self.weights, x)
        if compiled:  # as one graph, whose calls are made from C++
            options = OPTIONS | {"cpp_wrapper": True}
            self.run = torch.compile(self.run, dynamic=False, fullgraph=True, options=options)

    def __call__(self) -> Tensor:
        return self.run()

    def gradient(self) -> Arrays:
        """From the last backward pass."""
        return {f"gradient.{k}": w.grad for k, w in self.weights.items() if w.grad is not None}
