"""What the race times for the paper's policy: one pass, as a route's first decision needs it.

From ready-made features come five GATv2 layers, the scores of all pairs, their sums along the
shortest paths, the path scorer and a masked log-softmax. A backward pass gives every parameter's
gradient of the sum, over cities, of the first legal start's log-probability.
"""

from pathlib import Path

import torch
from torch import Tensor

from fast import FastPolicy, Inputs, attend_dense, attend_fused, attend_in_blocks, pair_index
from record import Arrays, Record
from reference import Decisions, Policy
from transit import Problem, load_problems

LARGE_CITY = 300


def path_steps(problem: Problem, i: Tensor, j: Tensor) -> Tensor:
    """For each pair's path: itself, and what is left without its first stop, its last, or both."""
    second, last_but_one = problem.before.long()[j, i], problem.before.long()[i, j]
    inner = torch.where(second == j, 0, pair_index(second, last_but_one))
    return torch.stack(
        [pair_index(i, j), pair_index(second, j), pair_index(i, last_but_one), inner]
    )


class Work:
    """From a file that runner.c wrote."""

    def __init__(self, path: Path, backward: bool) -> None:
        self.record, self.backward = Record(path), backward
        self.policy, self.problems = Policy(self.record), load_problems(self.record)
        self.inputs = self.lay_out()
        self.legal = ~self.inputs.illegal
        self.chosen = self.legal.int().argmax(1, keepdim=True)

    def gathered(self, name: str) -> Tensor:
        """[cities][rows][columns], from the pieces that our threads take."""
        whole = torch.cat(self.record.pieces(name))
        return whole.view(len(self.problems), -1, whole.shape[-1]).float()

    def lay_out(self) -> Inputs:
        policy, problems = self.policy, self.problems
        i, j = torch.tril_indices(*problems[0].link.shape)
        stops = torch.stack([(problem.paths[i, j] >= 0).sum(-1) for problem in problems])
        minutes = torch.stack([problem.drive[i, j] for problem in problems])
        facts = policy.normalise("path", torch.stack([0 * minutes, minutes, stops], -1))
        steps = torch.stack([path_steps(p, i, j) + k * len(i) for k, p in enumerate(problems)], 1)
        longest = min(problems[0].max_stops, int(stops.max()))
        empty_route = policy.normalise("extending", torch.zeros(len(problems), 2))
        return Inputs(
            nodes=self.gathered("nodes"),
            pairs=self.gathered("edges"),
            alphas=self.gathered("alphas")[:, 0],
            context=torch.cat([empty_route.float(), self.gathered("state")[:, 0]], 1),
            facts=facts[..., 1:].float(),
            illegal=~torch.stack([problem.legal_starts()[i, j] for problem in problems]),
            levels=[steps[:, stops == length] for length in range(2, longest + 1)],
        )

    def forms(self) -> dict[str, FastPolicy]:
        """The fused form compiles to the faster code at 127 stops, and the dense one elsewhere."""
        fused = not self.backward and self.inputs.nodes.shape[1] < LARGE_CITY
        return {
            "eager": FastPolicy(self.policy, attend_in_blocks, compiled=False),
            "compiled": FastPolicy(self.policy, attend_fused if fused else attend_dense, True),
        }

    def run(self, form: FastPolicy) -> Tensor:
        with torch.inference_mode(not self.backward):
            starts = form(self.inputs)
            if self.backward:
                for weight in form.weights.values():
                    weight.grad = None
                starts.gather(1, self.chosen).sum().backward()
        return starts

    def fast_results(self, form: FastPolicy) -> Arrays:
        return {"starts": self.run(form).detach()[self.legal]} | form.gradient()

    def our_results(self) -> Arrays:
        return self.record.arrays | {"starts": self.gathered("starts")[..., 0][self.legal]}

    def reference_results(self) -> Arrays:
        x, starts = self.inputs, []
        with torch.set_grad_enabled(self.backward):
            for k, problem in enumerate(self.problems):
                edges = torch.cat([x.edges[k], x.alphas[k].expand(*problem.link.shape, 2)], -1)
                features = x.nodes[k].double(), edges.double(), x.context[k, 2:].double()
                starts.append(Decisions(self.policy, problem, *features).start())
        if self.backward:
            torch.stack([own[0] for own in starts]).sum().backward()
        weights = self.policy.weights.items()
        gradient = {f"gradient.{name}": w.grad for name, w in weights if w.grad is not None}
        return {"starts": torch.cat(starts).detach()} | gradient
