"""Runs one peer's PyPI build on the scans that arrive on standard input.

Arguments: the peer's name, and its settings as JSON. Each scan is two uint32 (the counts of
points and of times), float32 x, y, z for each point, and the float32 times. Each is answered with
a line of JSON. Only the peer's own call is timed: reading, correcting and converting are not.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np


def kiss_icp(settings):
    from kiss_icp.config import load_config
    from kiss_icp.kiss_icp import KissICP

    config = load_config(None)
    config.data.deskew = settings["deskew"]
    config.mapping.voxel_size = settings["voxel_size"]
    config.registration.max_num_threads = settings["threads"]
    return through_register_frame(KissICP(config))


def genz_icp(settings):
    from genz_icp.config import load_config
    from genz_icp.genz_icp import GenZICP

    # It has no setting for threads, and uses every core that the process may run on.
    config = load_config(Path(settings["config"]))
    config.data.deskew = settings["deskew"]
    return through_register_frame(GenZICP(config))


def through_register_frame(odometry):
    def register(points, times):
        odometry.register_frame(points, times)
        return odometry.last_pose

    return register


def small_gicp(settings):
    """A library of registration, made into odometry by a voxel map and constant velocity."""
    import small_gicp as library

    threads = settings["threads"]
    voxel_map = library.GaussianVoxelMap(settings["voxel_size"])
    voxel_map.set_lru(horizon=100, clear_cycle=10)
    pose, step = np.eye(4), np.eye(4)

    def register(points, _times):
        nonlocal pose, step
        cloud, _ = library.preprocess_points(points, settings["downsampling"], num_threads=threads)
        if voxel_map.size() > 0:
            found = library.align(voxel_map, cloud, pose @ step, num_threads=threads)
            next_pose = nearest_rigid(found.T_target_source)
            pose, step = next_pose, np.linalg.inv(pose) @ next_pose
        voxel_map.insert(cloud, pose)
        return pose

    return register


def nearest_rigid(matrix):
    """Extrapolating from scan to scan would otherwise compound the rotation's rounding."""
    u, _, vt = np.linalg.svd(matrix[:3, :3])
    return np.block([[u @ vt, matrix[:3, 3:]], [0, 0, 0, 1]])


def raised(points, degrees):
    """Adds an angle to each point's elevation."""
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    level, height = np.hypot(points[:, 0], points[:, 1]), points[:, 2]
    stretch = cosine - sine * height / np.maximum(level, 1e-9)
    return np.column_stack([points[:, :2] * stretch[:, None], cosine * height + sine * level])


def read(dtype, count):
    return np.frombuffer(sys.stdin.buffer.read(4 * int(count)), dtype)


def main(name, settings):
    register = {"kiss-icp": kiss_icp, "genz-icp": genz_icp, "small_gicp": small_gicp}[name](settings)
    while (counts := read("<u4", 2)).size == 2:
        points = read("<f4", 3 * counts[0]).reshape(-1, 3).astype(float)
        times = read("<f4", counts[1]).astype(float)
        valid = np.isfinite(points).all(axis=1) & points.any(axis=1)
        points = raised(points[valid], settings["elevation_correction"])
        if times.size:
            # GenZ-ICP wants a sweep to run from 0 to 1; KISS-ICP takes that as well.
            times = (times[valid] - times.min()) / np.ptp(times)
        start = time.perf_counter()
        pose = register(points, times)
        milliseconds = 1000 * (time.perf_counter() - start)
        answer = {"rotation": pose[:3, :3].ravel().tolist(), "translation": pose[:3, 3].tolist()}
        print(json.dumps({"pose": answer, "milliseconds": milliseconds}), flush=True)


main(sys.argv[1], json.loads(sys.argv[2]))
