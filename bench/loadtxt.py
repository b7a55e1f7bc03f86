"""Print the best of three times, in seconds, that numpy.loadtxt takes on a CSV file.

BenchmarkCSV in internal/dataset runs this on the file that it has just timed.
"""

import sys
import timeit

import numpy

print(min(timeit.repeat(lambda: numpy.loadtxt(sys.argv[1], delimiter=","), number=1, repeat=3)))
