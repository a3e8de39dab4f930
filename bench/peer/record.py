"""Our safetensors files, and how far our numbers are from PyTorch's."""

import json
from pathlib import Path
from typing import Any

import torch
from safetensors import safe_open
from torch import Tensor

Arrays = dict[str, Tensor]

TOLERANCE = 1e-4


class Record:
    """A policy's checkpoint, perhaps with more beside it. Arrays are widened to float64."""

    def __init__(self, path: Path) -> None:
        with safe_open(path, "pt") as file:
            names = file.keys()
            self.arrays: Arrays = {name: file.get_tensor(name).double() for name in names}
            self.metadata: dict[str, str] = file.metadata()

    def note(self, key: str) -> Any:  # noqa: ANN401
        return json.loads(self.metadata[key])

    def under(self, prefix: str) -> Arrays:
        return {k.removeprefix(prefix): v for k, v in self.arrays.items() if k.startswith(prefix)}

    def pieces(self, name: str) -> list[Tensor]:
        """The arrays "name.0" and so on, in the order of their numbers."""
        found = self.under(f"{name}.")
        return [found[key] for key in sorted(found, key=int)]


def yardsticks(expected: Arrays) -> dict[str, float]:
    """What an error in each array is relative to: the array's own largest entry.

    Some gradients are zero but for rounding, as a softmax ignores a bias that all its logits
    share. Those are measured against the largest gradient.
    """
    sizes = {name: float(array.abs().max()) for name, array in expected.items()}
    gradients = {name: size for name, size in sizes.items() if name.startswith("gradient.")}
    largest = max(gradients.values(), default=0)
    return sizes | {name: largest for name, size in gradients.items() if size < 1e-10 * largest}


def relative_errors(actual: Arrays, expected: Arrays) -> dict[str, float]:
    """The worst of each expected array; infinite for a NaN or for another shape."""
    errors = dict.fromkeys(expected, torch.inf)
    for name, size in yardsticks(expected).items():
        if actual[name].shape == expected[name].shape:
            error = (actual[name] - expected[name]).abs().max() / size
            errors[name] = float(error.nan_to_num(torch.inf, torch.inf))
    return errors
