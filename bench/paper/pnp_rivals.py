"""Solves the PnP problems of a JSON file with OpenCV and PoseLib; writes poses and CPU times as JSON."""

import json
import sys
import time
from pathlib import Path

import cv2
import numpy as np
import poselib

cv2.setNumThreads(1)


def opencv(flag):
    def prepare(points, pixels, camera, _noise):
        matrix = np.array(
            [[camera["fx"], 0, camera["cx"]], [0, camera["fy"], camera["cy"]], [0, 0, 1]], float
        )
        return lambda: cv2.solvePnP(points, pixels, matrix, None, flags=flag)

    def read(answer):
        found, axis_angle, translation = answer
        return (cv2.Rodrigues(axis_angle)[0], translation) if found else None

    return prepare, read


def prepare_poselib(points, pixels, camera, noise):
    params = [camera[name] for name in ("fx", "fy", "cx", "cy")]
    model = {"model": "PINHOLE", "width": 0, "height": 0, "params": params}
    # The problems hold no outliers, so the threshold grows with the noise, from PoseLib's default.
    ransac = {"max_reproj_error": max(12.0, 6.0 * noise)}
    return lambda: poselib.estimate_absolute_pose(pixels, points, model, ransac, {})


RIVALS = {
    "SQPnP": opencv(cv2.SOLVEPNP_SQPNP),
    "EPnP": opencv(cv2.SOLVEPNP_EPNP),
    "PoseLib": (prepare_poselib, lambda answer: (answer[0].R, answer[0].t)),
}


def attempt(call):
    try:
        return call()
    except cv2.error:
        return None


def as_json(pose):
    if pose is None or not all(np.isfinite(part).all() for part in pose):
        return None
    return {"rotation": pose[0].ravel().tolist(), "translation": pose[1].ravel().tolist()}


problems = [
    (np.array(p["points"], float), np.array(p["pixels"], float), p["intrinsics"], p["noise"])
    for p in json.loads(Path(sys.argv[1]).read_text())
]
runs = []
for method, (prepare, read) in RIVALS.items():
    calls = [prepare(*problem) for problem in problems]
    start = time.process_time()
    answers = [attempt(call) for call in calls]
    milliseconds = 1000 * (time.process_time() - start) / len(calls)
    poses = [as_json(answer and read(answer)) for answer in answers]
    runs.append({"method": method, "poses": poses, "milliseconds": milliseconds})
json.dump(runs, sys.stdout)
