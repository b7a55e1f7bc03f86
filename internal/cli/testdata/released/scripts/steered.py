"""Multiplies its error, which starts at its seed, by 1 - step at each pass."""

import geotune

run = geotune.Run("steered", params={"step": geotune.Param(0.25, high=1), "M": 5, "fast": False})
error = float(run.seed)
for k in range(1, 7):
    error *= 1 - run["step"]
    if not run.log(passes=k, error=error, memory=run["M"], fast=int(run["fast"])):
        break
run.close()
