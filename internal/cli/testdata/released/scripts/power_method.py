"""The power method on geotune's table, which logs points for geotune to measure."""

import numpy as np

import geotune

run = geotune.Run("power")
table = np.load(run.problem.data)
z = np.load(run.problem.start)
while run.log(point=z):
    z = table.T @ (table @ z)
    z /= np.linalg.norm(z)
