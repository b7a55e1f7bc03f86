"""Prints the seconds that scikit-learn takes to read a LIBSVM file."""

import sys
import time

from sklearn.datasets import load_svmlight_file

start = time.perf_counter()
load_svmlight_file(sys.argv[1])
print(time.perf_counter() - start)
