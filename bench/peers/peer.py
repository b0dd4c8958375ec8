"""Runs one peer's PyPI build on the scans that arrive on standard input.

Arguments: the peer's name, and its settings as JSON. Each scan is a line of JSON (its counts of
points and of times, its stamp, and the IMU readings that precede it), then float32 x, y, z for
each point, and the float32 times. Each is answered with a line of JSON. Only the peer's own call
is timed: reading, correcting and converting are not.
"""

import json
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from evalio_peers import ct_icp, dlio


def kiss_icp(settings):
    from kiss_icp.config import load_config
    from kiss_icp.kiss_icp import KissICP

    config = load_config(None)
    config.data.deskew = settings["deskew"]
    config.mapping.voxel_size = settings["voxel_size"]
    config.registration.max_num_threads = settings["threads"]
    return through_register_frame(KissICP(hurried(config, settings)))


def genz_icp(settings):
    from genz_icp.config import load_config
    from genz_icp.genz_icp import GenZICP

    # It has no setting for threads, and uses every core that the process may run on.
    config = load_config(Path(settings["config"]))
    config.data.deskew = settings["deskew"]
    if "points" in settings:
        config.mapping.desired_num_voxelized_points = settings["points"]
    return through_register_frame(GenZICP(hurried(config, settings)))


def hurried(config, settings):
    if "convergence_criterion" in settings:
        config.registration.convergence_criterion = settings["convergence_criterion"]
    return config


def through_register_frame(odometry):
    def register(scan):
        # GenZ-ICP wants a sweep to run from 0 to 1; KISS-ICP takes that as well.
        odometry.register_frame(scan.points, scan.fractions)
        return odometry.last_pose

    return register


def small_gicp(settings):
    """A library of registration, made into odometry by a voxel map and constant velocity."""
    import small_gicp as library

    if settings.get("scan_to_scan"):
        return small_gicp_scan_to_scan(library, settings)
    threads = settings["threads"]
    voxel_map = library.GaussianVoxelMap(settings["voxel_size"])
    voxel_map.set_lru(horizon=100, clear_cycle=10)
    pose, step = np.eye(4), np.eye(4)

    def register(scan):
        nonlocal pose, step
        cloud, _ = library.preprocess_points(scan.points, settings["downsampling"], num_threads=threads)
        if voxel_map.size() > 0:
            found = library.align(voxel_map, cloud, pose @ step, num_threads=threads)
            next_pose = nearest_rigid(found.T_target_source)
            pose, step = next_pose, np.linalg.inv(pose) @ next_pose
        voxel_map.insert(cloud, pose)
        return pose

    return register


def small_gicp_scan_to_scan(library, settings):
    """Its VGICP against the scan before, starting from no motion."""
    threads = settings["threads"]
    pose, previous = np.eye(4), None

    def register(scan):
        nonlocal pose, previous
        cloud = library.voxelgrid_sampling(scan.points, settings["downsampling"], num_threads=threads)
        library.estimate_covariances(cloud, num_neighbors=20, num_threads=threads)
        if previous is not None:
            pose = pose @ library.align(previous, cloud, np.eye(4), num_threads=threads).T_target_source
        previous = library.GaussianVoxelMap(settings["voxel_size"])
        previous.insert(cloud)
        return pose

    return register


def rko_lio(settings):
    from rko_lio.config import LIOConfig
    from rko_lio.lio import LIO

    config = LIOConfig(**settings["options"], max_num_threads=settings["threads"])
    odometry, waiting = LIO(config), []

    def register(scan):
        times = scan.times if scan.times.size else np.zeros(len(scan.points))
        stamps_ns = scan.stamp_ns + np.round(1e9 * times).astype(np.int64)
        # It averages the readings since the last scan, so it must not get those past this one.
        waiting.extend(scan.imu)
        while waiting and waiting[0]["stamp_ns"] <= stamps_ns.max():
            reading = waiting.pop(0)
            odometry.add_imu_measurement(
                reading["force"], reading["rate"], reading["stamp_ns"], settings["lidar_from_imu"]
            )
        odometry.register_scan(scan.points, stamps_ns)
        return odometry.pose()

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


def read_floats(count):
    return np.frombuffer(sys.stdin.buffer.read(4 * count), "<f4").astype(float)


def read_scan(header, elevation_correction):
    points = read_floats(3 * header["points"]).reshape(-1, 3)
    times = fractions = read_floats(header["times"])
    valid = np.isfinite(points).all(axis=1) & points.any(axis=1)
    if times.size:
        times, fractions = times[valid], (times[valid] - times.min()) / np.ptp(times)
    return SimpleNamespace(
        points=raised(points[valid], elevation_correction),
        times=times,
        fractions=fractions,
        stamp_ns=int(header["stamp_ns"]),
        imu=[{**reading, "stamp_ns": int(reading["stamp_ns"])} for reading in header["imu"]],
    )


PEERS = {
    "kiss-icp": kiss_icp,
    "genz-icp": genz_icp,
    "small_gicp": small_gicp,
    "ct-icp": ct_icp,
    "rko-lio": rko_lio,
    "dlio": dlio,
}


def main(name, settings):
    # Some peers print from C++, which must not get among the answers.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    register = PEERS[name](settings)
    while line := sys.stdin.buffer.readline():
        scan = read_scan(json.loads(line), settings["elevation_correction"])
        start = time.perf_counter()
        pose = register(scan)
        milliseconds = 1000 * (time.perf_counter() - start)
        found = {"rotation": pose[:3, :3].ravel().tolist(), "translation": pose[:3, 3].tolist()}
        answer = json.dumps({"pose": found, "milliseconds": milliseconds}, allow_nan=False)
        print(answer, file=answers, flush=True)


main(sys.argv[1], json.loads(sys.argv[2]))
