"""A program whose error shrinks by 1 - step at each pass, from a start that depends on its seed."""

import geotune

run = geotune.Run("descent", params={"step": geotune.Param(0.25, high=1), "M": 5, "fast": False})
error = float(run.seed)
for k in range(1, 100):
    error *= 1 - run["step"]
    if not run.log(passes=k, error=error, used=run["step"]):
        break
