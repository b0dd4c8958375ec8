"""CT-ICP and DLIO, through the wrappers that `evalio` builds around their authors' code."""

import numpy as np

MAX_RANGE = 100.0


def ct_icp(settings):
    from evalio._cpp.pipelines import CTICP

    pipeline = None

    def register(scan):
        nonlocal pipeline
        if pipeline is None:
            options = {**settings["options"], "ls_num_threads": settings["threads"]}
            if not scan.times.size:
                # A scan without times is taken as rigid.
                options.update(motion_compensation="NONE", distance="POINT_TO_PLANE")
            pipeline = started(CTICP(), options, np.eye(4))
        return add_scan(pipeline, scan)

    return register


def dlio(settings):
    from evalio._cpp.pipelines import DLIO
    from evalio._cpp.types import ImuMeasurement, Stamp

    imu_from_lidar = np.linalg.inv(settings["lidar_from_imu"])
    pipeline = started(DLIO(), settings["options"], imu_from_lidar)

    def register(scan):
        for reading in scan.imu:
            rate, force = (np.array(reading[key], float) for key in ("rate", "force"))
            pipeline.add_imu(ImuMeasurement(Stamp.from_nsec(reading["stamp_ns"]), rate, force))
        return add_scan(pipeline, scan) @ imu_from_lidar

    return register


def started(pipeline, options, imu_from_lidar):
    from evalio._cpp.types import SE3, ImuParams, LidarParams

    pipeline.set_imu_params(ImuParams())
    # Of these, the two pipelines read only the greatest range.
    pipeline.set_lidar_params(LidarParams(num_rows=1, num_columns=1, min_range=0, max_range=MAX_RANGE))
    pipeline.set_imu_T_lidar(SE3.from_mat(np.asfortranarray(imu_from_lidar)))
    defaults = pipeline.default_params()
    # JSON has one kind of number, and evalio insists on two.
    pipeline.set_params({key: type(value)(options.get(key, value)) for key, value in defaults.items()})
    if unknown := options.keys() - defaults.keys():
        raise KeyError(f"{pipeline.name()} has no option {unknown}")
    pipeline.initialize()
    return pipeline


def add_scan(pipeline, scan):
    """evalio stamps a scan with its start, and counts each point's time from there."""
    from evalio._cpp.types import Duration, LidarMeasurement, Point, Stamp

    if scan.times.size:
        start = scan.times.min()
        points = [
            Point(x=x, y=y, z=z, t=Duration.from_sec(seconds))
            for (x, y, z), seconds in zip(scan.points.tolist(), (scan.times - start).tolist())
        ]
        measurement = LidarMeasurement(Stamp.from_nsec(scan.stamp_ns + round(1e9 * start)), points)
    else:
        stamp = Stamp.from_nsec(scan.stamp_ns)
        measurement = LidarMeasurement.from_vec_positions(stamp, np.asfortranarray(scan.points))
    pipeline.add_lidar(measurement)
    return pipeline.saved_estimates()[-1][1].to_mat()
