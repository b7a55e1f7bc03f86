"""Fit a Gaussian mixture on a product: an SPD matrix for each component, then the means and the weights' logits."""

import numpy as np
from numpy.typing import NDArray

import geotune

Array = NDArray[np.float64]
COMPONENTS = 3
DIMENSION = 4

rng = np.random.default_rng(0)
X = np.vstack([
    rng.normal(size=(count, DIMENSION)) @ (np.eye(DIMENSION) + 0.3 * rng.normal(size=(DIMENSION, DIMENSION))) + centre
    for count, centre in zip((15_000, 10_000, 5_000), 3 * np.eye(COMPONENTS, DIMENSION))])


def cost(point: list[Array], batch: NDArray[np.int64] | slice) -> tuple[float, list[Array]]:
    """Return the mean negative log-likelihood, and a gradient for each factor."""
    *covariances, means, logits = point
    precisions = np.linalg.inv(covariances)
    log_weights = logits - np.logaddexp.reduce(logits)
    offsets = X[batch] - means[:, None]  # component, sample, coordinate
    pulls = offsets @ precisions
    log_scales = log_weights - np.linalg.slogdet(2 * np.pi * np.array(covariances))[1] / 2
    log_joint = log_scales[:, None] - np.einsum("kij,kij->ki", offsets, pulls) / 2
    log_likelihoods = np.logaddexp.reduce(log_joint)
    shares = np.exp(log_joint - log_likelihoods) / len(log_likelihoods)
    by_covariance = [(share.sum() * precision - (pull.T * share) @ pull) / 2
                     for share, precision, pull in zip(shares, precisions, pulls)]
    by_means = -np.einsum("ki,kij->kj", shares, pulls)
    by_logits = np.exp(log_weights) - shares.sum(axis=1)
    return -log_likelihoods.mean(), [*by_covariance, by_means, by_logits]


manifold = geotune.Product(
    *[geotune.SPD(DIMENSION)] * COMPONENTS, geotune.Euclidean(COMPONENTS, DIMENSION), geotune.Euclidean(COMPONENTS))
start = [*[np.cov(X.T)] * COMPONENTS, rng.choice(X, COMPONENTS), np.zeros(COMPONENTS)]
result = geotune.minimize(geotune.Objective(cost, manifold, samples=len(X), x0=start))

*covariances, means, logits = result.x
print(result.message)
print(f"mean log-likelihood {-result.fun:.6f}")
print("weights", np.exp(logits - np.logaddexp.reduce(logits)).round(3))
print("means", means.round(2), sep="\n")
