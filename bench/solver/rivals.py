"""Times SciPy or OpenCV. Reads its problems as one line of JSON, then runs a turn for each line."""

import json
import sys
import time

import numpy as np


def lapack(count):
    """Two steps of the solver alone: a pivoted QR of F, and the eigenvectors of the pencil."""
    import scipy.linalg

    random = np.random.default_rng(1)
    pairs = [(random.normal(size=(120, 120)), random.normal(size=(40, 40))) for _ in range(count)]

    def solve(large, small):
        scipy.linalg.qr(large, mode="r", pivoting=True, check_finite=False)
        scipy.linalg.eig(small, check_finite=False)

    return f"SciPy {scipy.__version__}", solve, pairs


def sqpnp(trials):
    import cv2

    cv2.setNumThreads(1)

    def arrays(trial):
        k = trial["intrinsics"]
        camera = [[k["fx"], 0, k["cx"]], [0, k["fy"], k["cy"]], [0, 0, 1]]
        return [np.array(part, float) for part in (trial["points"], trial["pixels"], camera)]

    def solve(points, pixels, camera):
        cv2.solvePnP(points, pixels, camera, None, flags=cv2.SOLVEPNP_SQPNP)

    return f"OpenCV {cv2.__version__}", solve, [arrays(trial) for trial in trials]


name, solve, problems = {"lapack": lapack, "sqpnp": sqpnp}[sys.argv[1]](json.loads(input()))
print(json.dumps(name), flush=True)
for _ in sys.stdin:
    start = time.perf_counter()
    for problem in problems:
        solve(*problem)
    print(1e6 * (time.perf_counter() - start) / len(problems), flush=True)
