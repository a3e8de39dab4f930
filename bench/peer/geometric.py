"""PyTorch Geometric's GATv2Conv, unchanged."""

import torch

# On import, PyTorch Geometric 2.8 passes some pooling classes to torch.jit.script, which PyTorch
# 2.16 no longer has. GATv2Conv uses none of them.
vars(torch.jit).setdefault("script", lambda definition: definition)

from torch_geometric.nn import GATv2Conv  # noqa: E402

__all__ = ["GATv2Conv"]
