"""Train a linear autoencoder with orthonormal weights, on gradients from PyTorch's autograd."""

import numpy as np
import torch
from numpy.typing import NDArray

import geotune

# Keep to float64: float32 gradients are too coarse for a tolerance of 1e-6.
torch.manual_seed(0)
X = torch.randn(20_000, 30, dtype=torch.float64) @ torch.randn(30, 30, dtype=torch.float64)


def cost(point: NDArray[np.float64], batch: NDArray[np.int64] | slice) -> tuple[float, NDArray[np.float64]]:
    W = torch.tensor(point, requires_grad=True)
    rows = X[batch]
    loss = torch.nn.functional.mse_loss(rows @ W @ W.T, rows)
    (gradient,) = torch.autograd.grad(loss, W)
    return loss.item(), gradient.numpy()


result = geotune.minimize(geotune.Objective(cost, geotune.Grassmann(30, 4), samples=len(X)))
print(result.message)
print(f"mean squared error {result.fun:.6f}")
