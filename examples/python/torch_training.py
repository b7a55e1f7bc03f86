"""Steer a PyTorch optimizer through its param_groups.

    geotune --program 'python3 torch_training.py'
"""

from __future__ import annotations

import torch

import geotune

SAMPLES, BATCH, EPOCHS = 2000, 50, 200


def main() -> None:
    run = geotune.Run("torch SGD", params={
        "lr": 0.03, "momentum": geotune.Param(0.9, low=0, high=0.999),
    })
    torch.manual_seed(run.seed)  # so that a fork repeats the past
    inputs = torch.randn(SAMPLES + 500, 4)
    targets = torch.sin(inputs.sum(dim=1, keepdim=True))
    model = torch.nn.Sequential(
        torch.nn.Linear(4, 32), torch.nn.Tanh(), torch.nn.Linear(32, 1))
    optimizer = torch.optim.SGD(model.parameters(), lr=run["lr"])

    def loss(rows: torch.Tensor | slice) -> torch.Tensor:
        return torch.nn.functional.mse_loss(model(inputs[rows]), targets[rows])

    for epoch in range(1, EPOCHS + 1):
        for group in optimizer.param_groups:
            group.update(lr=run["lr"], momentum=run["momentum"])
        for batch in torch.randperm(SAMPLES).split(BATCH):
            optimizer.zero_grad()
            loss(batch).backward()
            optimizer.step()
        with torch.no_grad():
            if not run.log(passes=epoch, loss=loss(slice(SAMPLES)),
                           val_loss=loss(slice(SAMPLES, None))):
                break


if __name__ == "__main__":
    main()
