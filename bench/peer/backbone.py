"""A backbone of any shape as it is defined, on PyTorch's own layers and PyTorch Geometric's."""

from dataclasses import dataclass

import torch
from torch import Tensor
from torch.func import functional_call
from torch.nn.functional import layer_norm

from geometric import GATv2Conv
from record import Arrays


@dataclass
class Config:
    layers: int
    width: int
    heads: int
    feed_forward: int
    residual: bool
    norm: bool
    sparse: bool
    edge_messages: bool


@dataclass
class Graph:
    ends: Tensor  # [2][edges]: senders, then receivers
    edges: Tensor  # [edges][features]
    shared: Tensor | None = None  # [edges][features that only the scores see]


def part(weights: Arrays, prefix: str) -> Arrays:
    return {k.removeprefix(prefix): v for k, v in weights.items() if k.startswith(prefix)}


def by_head(width: int, heads: int) -> Tensor:
    """Our channel c is of head c % heads. PyTorch Geometric keeps a head's channels together."""
    return torch.arange(width).view(-1, heads).T.flatten()


def dense(w: Arrays, name: str, x: Tensor) -> Tensor:
    return torch.addmm(w[f"{name}.bias"], x, w[f"{name}.weight"])


def normalise(w: Arrays, name: str, x: Tensor) -> Tensor:
    return layer_norm(x, x.shape[-1:], w[f"{name}.gain"][0], w[f"{name}.bias"][0])


def convolve(w: Arrays, heads: int, graph: Graph, x: Tensor) -> Tensor:
    """GATv2Conv keeps edge features out of its messages, so they are added by its own weights."""
    inputs, width = w["source.weight"].shape
    order = by_head(width, heads)
    edges, edge_weight = graph.edges, w["edge_weight"]
    if graph.shared is not None:
        edges = torch.cat([edges, graph.shared], 1)
        edge_weight = torch.cat([edge_weight, w["shared_weight"]])
    layer = GATv2Conv(inputs, width // heads, heads, edge_dim=edges.shape[1], add_self_loops=False)
    own = {
        "lin_l.weight": w["source.weight"][:, order].T,
        "lin_l.bias": w["source.bias"][0, order],
        "lin_r.weight": w["target.weight"][:, order].T,
        "lin_r.bias": w["target.bias"][0, order],
        "lin_edge.weight": edge_weight[:, order].T,
        "att": w["attention"][:, order].view(1, heads, -1),
        "bias": w["bias"][0, order],
    }
    options = {"return_attention_weights": True}
    y, (_, shares) = functional_call(layer, own, (x, graph.ends, edges), options)
    result: Tensor = y[:, order.argsort()]
    if "message_weight" not in w:
        return result
    messages = (graph.edges @ w["message_weight"]) * shares.repeat(1, width // heads)
    return result.index_add(0, graph.ends[1], messages)


def embed(weights: Arrays, config: Config, graph: Graph, x: Tensor) -> Tensor:
    """`weights` are named as in our files."""
    whole = part(weights, "backbone.")
    projected = config.residual or config.layers == 0
    if projected:
        x = dense(whole, "input", x)
    for layer in range(config.layers):
        w = part(whole, f"{layer}.")
        y = normalise(w, "attention_norm", x) if config.norm and (layer or projected) else x
        y = convolve(w, config.heads, graph, y)
        if not config.feed_forward and layer + 1 < config.layers:
            y = y.relu()
        x = x + y if config.residual else y
        if config.feed_forward:
            y = normalise(w, "feed_forward_norm", x) if config.norm else x
            y = dense(w, "out", dense(w, "hidden", y).relu())
            x = x + y if config.residual else y
    return normalise(whole, "last_norm", x) if config.norm else x
