"""What the race times for the built-in policy: one pass, as a route's first decision needs it.

From ready-made features come the backbone, a logit for each link that a route can start with, and
a log-softmax within each city. A backward pass gives every parameter's gradient of the sum, over
cities, of the first start's log-probability.
"""

from pathlib import Path

import torch
from torch import Tensor

from backbone import Config, Graph, dense, embed, part
from links_fast import LOGIT_GAIN, FastLinks, Inputs, attend_in_bags, attend_padded
from record import Arrays, Record


class LinksWork:
    """From a file that runner.c wrote."""

    def __init__(self, path: Path, backward: bool) -> None:
        self.record, self.backward = Record(path), backward
        self.config = Config(**self.record.note("architecture")["config"])
        self.weights = {
            name: array.clone().requires_grad_()
            for name, array in self.record.arrays.items()
            if name.startswith(("backbone.", "start."))
        }
        self.inputs = self.lay_out()

    def lay_out(self) -> Inputs:
        """The cities as one disjoint union."""
        nodes, edges = self.record.pieces("nodes"), self.record.pieces("edges")
        ends, starts, first_node, first_edge = [], [], 0, 0
        for k, own in enumerate(self.record.pieces("start_edges")):
            ends.append(self.record.arrays[f"ends.{k}"].long() + first_node)
            starts.append(own[:, 0].long() + first_edge)
            first_node, first_edge = first_node + len(nodes[k]), first_edge + len(edges[k])
        graph = Graph(torch.cat(ends).T.contiguous(), torch.cat(edges).float())
        return Inputs(torch.cat(nodes).float(), graph, self.config, starts)

    def forms(self) -> dict[str, FastLinks]:
        forms = {
            "eager": FastLinks(self.weights, self.inputs, attend_in_bags, compiled=False),
            "compiled": FastLinks(self.weights, self.inputs, attend_in_bags, compiled=True),
        }
        if not self.backward:  # where padding has to scatter, and is twice as slow
            forms["compiled, padded"] = FastLinks(self.weights, self.inputs, attend_padded, True)
        return forms

    def run(self, form: FastLinks) -> Tensor:
        with torch.inference_mode(not self.backward):
            starts = form()
            if self.backward:
                for weight in form.weights.values():
                    weight.grad = None
                starts[:, 0].sum().backward()
        return starts

    def fast_results(self, form: FastLinks) -> Arrays:
        return {"starts": self.run(form).detach()[self.inputs.real_starts]} | form.gradient()

    def our_results(self) -> Arrays:
        return self.record.arrays | {"starts": torch.cat(self.record.pieces("starts"))[:, 0]}

    def reference_results(self) -> Arrays:
        x, w = self.inputs, part(self.weights, "start.")
        graph = Graph(x.graph.ends, x.graph.edges.double())
        with torch.set_grad_enabled(self.backward):
            stops = embed(self.weights, self.config, graph, x.nodes.double())
            starts = []
            for own in x.starts:
                y = dense(w, "first", graph.edges[own])
                y = y + stops[graph.ends[:, own]].sum(0) @ w["from_weight"]
                y = dense(w, "out", dense(w, "hidden", y.relu()).relu())
                starts.append((LOGIT_GAIN * y[:, 0]).log_softmax(0))
        if self.backward:
            torch.stack([own[0] for own in starts]).sum().backward()
        weights = self.weights.items()
        gradient = {f"gradient.{name}": w.grad for name, w in weights if w.grad is not None}
        return {"starts": torch.cat(starts).detach()} | gradient
