"""Write scikit-learn's bundled tables, as they come, into a folder, for `paper -study defaults`.

Each row is a sample, with its class last.
"""

import sys
from pathlib import Path

import numpy as np
from sklearn import datasets

for name in "breast_cancer", "digits", "wine":
    table = getattr(datasets, "load_" + name)()
    header = ",".join([f"x{j}" for j in range(table.data.shape[1])] + ["class"])
    rows = np.column_stack([table.data, table.target])
    np.savetxt(Path(sys.argv[1]) / f"{name}.csv", rows, "%.17g", ",", header=header, comments="")
