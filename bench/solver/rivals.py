"""Times two steps of the solver in SciPy: a pivoted QR of F, and the eigenvectors of the pencil.

Reads the number of problems, then runs a turn for each further line.
"""

import json
import sys
import time

import numpy as np
import scipy.linalg

random = np.random.default_rng(1)
count = int(input())
problems = [(random.normal(size=(120, 120)), random.normal(size=(40, 40))) for _ in range(count)]
print(json.dumps(f"SciPy {scipy.__version__}"), flush=True)
for _ in sys.stdin:
    start = time.perf_counter()
    for large, small in problems:
        scipy.linalg.qr(large, mode="r", pivoting=True, check_finite=False)
        scipy.linalg.eig(small, check_finite=False)
    print(1e6 * (time.perf_counter() - start) / count, flush=True)
