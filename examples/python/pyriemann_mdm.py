"""geotune.mean inside pyRiemann's minimum-distance-to-mean classifier, in a cross-validation.

    python3 pyriemann_mdm.py
"""

import time

import numpy as np
from pyriemann.classification import MDM
from sklearn.model_selection import cross_val_score

import geotune

# Covariances of noisy trials, in which each of three classes has one source a little stronger.
random = np.random.default_rng(1)
trials, channels, times = 300, 16, 64
labels = np.arange(trials) % 3
sources = random.standard_normal((trials, channels, times))
sources[np.arange(trials), labels] *= 1.2
signals = random.standard_normal((channels, channels)) @ sources
covariances = signals @ signals.transpose(0, 2, 1) / times

scores = []
for name, mean in [("pyRiemann", "riemann"), ("geotune", geotune.mean)]:
    start = time.perf_counter()
    classifier = MDM(metric={"mean": mean, "distance": "riemann"})
    scores.append(cross_val_score(classifier, covariances, labels, cv=5, error_score="raise"))
    print(f"{name:9}  accuracy {scores[-1].round(3)}  {time.perf_counter() - start:.2f} s")

if not np.array_equal(*scores):
    raise SystemExit("the two means gave different scores")
