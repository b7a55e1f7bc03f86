"""Races a pymanopt optimizer on an eigenvector, and prints what counters inside its functions saw."""

import json
import sys

import numpy as np
import pymanopt

import geotune

name, backend = sys.argv[1:]
run = geotune.Run(name)
data = np.load(run.problem.data)
manifold = pymanopt.manifolds.Sphere(data.shape[1])
points = set()
products = 0
accepted = {}  # the passes spent when each iterate's gradient was first taken


def moment(v):
    return data.T @ (data @ v) / len(data)


@pymanopt.function.numpy(manifold)
def cost(x):
    points.add(x.tobytes())
    return -x @ moment(x)


@pymanopt.function.numpy(manifold)
def gradient(x):
    points.add(x.tobytes())
    accepted.setdefault(x.tobytes(), len(points) + products)
    return -2 * moment(x)


@pymanopt.function.numpy(manifold)
def hessian(x, v):
    global products
    products += 1
    return -2 * moment(v)


@pymanopt.function.autograd(manifold)
def traced_cost(x):
    import autograd.numpy as anp
    return -anp.sum(anp.dot(data, x) ** 2) / len(data)


problem = pymanopt.Problem(manifold, cost, euclidean_gradient=gradient, euclidean_hessian=hessian)
if backend == "autograd":
    problem = pymanopt.Problem(manifold, traced_cost)
result = run.pymanopt(getattr(pymanopt.optimizers, name)(verbosity=0), problem)
with open(f"{name}-{backend}.json", "w") as file:
    json.dump({"accepted": list(accepted.values()), "cost": result.cost, "why": result.stopping_criterion}, file)
