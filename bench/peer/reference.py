"""The policy as it is defined, for one city and with no thought of speed.

The weights stay as our files have them, [inputs][outputs] and with a first layer in parts, so that
their gradients come out in the same form.
"""

import torch
from torch import Tensor
from torch.func import functional_call

from geometric import GATv2Conv
from record import Record
from transit import Problem, Route

LAYERS, WIDTH, HEADS = 5, 64, 4
DRIVE_FEATURE = 10
INPUTS = {"node": 4, "edge": 13, "path": 3, "extending": 2, "halting": 2, "state": 10}

# Our channel c belongs to head c % HEADS. PyTorch Geometric keeps each head's channels together.
BY_HEAD = torch.arange(WIDTH).view(-1, HEADS).T.flatten()


class Policy:
    def __init__(self, record: Record) -> None:
        self.weights = {
            name: array.clone().requires_grad_()
            for name, array in record.arrays.items()
            if name.startswith(("backbone.", "pair.", "path.", "halt."))
        }
        self.mean, self.scale = (
            dict(zip(INPUTS, record.arrays[name][0].split([*INPUTS.values()]), strict=True))
            for name in ("inputs.mean", "inputs.scale")
        )
        self.convolutions = [
            GATv2Conv(inputs, WIDTH // HEADS, HEADS, edge_dim=INPUTS["edge"], add_self_loops=False)
            for inputs in [INPUTS["node"]] + [WIDTH] * (LAYERS - 1)
        ]

    def normalise(self, kind: str, raw: Tensor) -> Tensor:
        return raw.sub(self.mean[kind]).mul(self.scale[kind])

    def convolution_weights(self, layer: int) -> dict[str, Tensor]:
        def part(name: str) -> Tensor:
            return self.weights[f"backbone.{layer}.{name}"][:, BY_HEAD]

        return {
            "lin_l.weight": part("source.weight").T,
            "lin_l.bias": part("source.bias")[0],
            "lin_r.weight": part("target.weight").T,
            "lin_r.bias": part("target.bias")[0],
            "lin_edge.weight": torch.cat([part("edge_weight"), part("shared_weight")]).T,
            "att": part("attention").view(1, HEADS, -1),
            "bias": part("bias")[0],
        }

    def embed(self, nodes: Tensor, edges: Tensor) -> Tensor:
        complete = torch.ones(len(nodes), len(nodes)).nonzero().T  # with its own self-loops
        x = nodes
        for layer, convolution in enumerate(self.convolutions):
            inputs = x.relu() if layer else x, complete, edges.flatten(0, 1)
            x = functional_call(convolution, self.convolution_weights(layer), inputs)
            x = x[:, BY_HEAD.argsort()]
        return x

    def perceptron(self, name: str, parts: list[str], inputs: list[Tensor]) -> Tensor:
        """`parts` are the rows of the first layer's weight that come before `first.weight`."""
        w = self.weights
        first = torch.cat([w[f"{name}.{part}"] for part in [*parts, "first.weight"]])
        x = (torch.cat(inputs, -1) @ first + w[f"{name}.first.bias"]).relu()
        x = (x @ w[f"{name}.hidden.weight"] + w[f"{name}.hidden.bias"]).relu()
        return (x @ w[f"{name}.out.weight"] + w[f"{name}.out.bias"])[..., 0]


class Decisions:
    """Log-probabilities for one route's decisions, from normalised features."""

    def __init__(
        self, policy: Policy, problem: Problem, nodes: Tensor, edges: Tensor, state: Tensor
    ) -> None:
        self.policy, self.problem, self.edges, self.state = policy, problem, edges, state
        self.embeddings = policy.embed(nodes, edges)
        scores = self.score_pairs(self.embeddings[:, None] + self.embeddings, edges)
        self.pair_scores = torch.nn.functional.pad(scores, (0, 1, 0, 1))  # stop -1 scores 0

    def score_pairs(self, summed: Tensor, edges: Tensor) -> Tensor:
        return self.policy.perceptron("pair", ["node_weight", "edge_weight"], [summed, edges])

    def within(self, paths: Tensor) -> Tensor:
        """The sum of scores over each path's unordered pairs of stops."""
        total = torch.zeros(paths.shape[:-1], dtype=torch.float64)
        for k in range(paths.shape[-1]):
            total = total + self.pair_scores[paths[..., k, None], paths[..., :k]].sum(-1)
        return total

    def between(self, route: Route, added: Route, whole: Route) -> Tensor:
        """The same between a route and an extension, with times along the whole as drive times."""
        times = self.problem.times(whole)
        i, j = torch.cartesian_prod(*(torch.tensor(stops) for stops in (route, added))).T
        time_at = torch.zeros_like(self.problem.link[0]).index_put((torch.tensor(whole),), times)
        mean, scale = (x["edge"][DRIVE_FEATURE] for x in (self.policy.mean, self.policy.scale))
        edges = self.edges[i, j]
        edges[:, DRIVE_FEATURE] = ((time_at[i] - time_at[j]).abs() - mean) * scale
        return self.score_pairs(self.embeddings[i] + self.embeddings[j], edges).sum()

    def context(self, kind: str, route: Route) -> Tensor:
        so_far = self.state.new_tensor([self.problem.times(route)[-1], len(route)])
        return torch.cat([self.policy.normalise(kind, so_far), self.state])

    def choose_path(self, route: Route, score: Tensor, minutes: Tensor, stops: Tensor) -> Tensor:
        paths = self.policy.normalise("path", torch.column_stack([score, minutes, stops]))
        context = self.context("extending", route).expand(len(paths), -1)
        return self.policy.perceptron("path", ["path_weight"], [paths, context]).log_softmax(0)

    def start(self) -> Tensor:
        """In the order of Problem.legal_starts."""
        legal = self.problem.legal_starts()
        paths = self.problem.paths[legal][:, : self.problem.max_stops]
        return self.choose_path(
            [], self.within(paths), self.problem.drive[legal], (paths >= 0).sum(1)
        )

    def extend(self, route: Route, extensions: list[tuple[Route, Route]]) -> Tensor:
        scores, minutes, stops = [], [], []
        for added, whole in extensions:
            scores.append(self.within(torch.tensor(added)) + self.between(route, added, whole))
            minutes.append(self.problem.times(whole)[-1] - self.problem.times(route)[-1])
            stops.append(len(added))
        return self.choose_path(
            route, torch.stack(scores), torch.stack(minutes), torch.tensor(stops)
        )

    def halt(self, route: Route) -> Tensor:
        """Of going on, and of halting."""
        y = self.embeddings
        inputs = [y[route[0]], y[route[-1]], y.mean(0), self.context("halting", route)]
        logit = self.policy.perceptron("halt", [], inputs)
        return torch.nn.functional.logsigmoid(torch.cat([-logit, logit]))
