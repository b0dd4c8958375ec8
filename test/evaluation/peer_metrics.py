"""Prints evo's and kiss-icp's metrics, as JSON, for pairs of KITTI files: ESTIMATE REFERENCE..."""

import json
import sys

import numpy as np
from evo.core import metrics
from evo.tools.file_interface import read_kitti_poses_file
from kiss_icp.metrics import absolute_trajectory_error, sequence_error


def measure(estimate_file, reference_file):
    estimate, reference = map(read_kitti_poses_file, (estimate_file, reference_file))
    matrices = np.array(reference.poses_se3), np.array(estimate.poses_se3)
    percent, degrees = sequence_error(*matrices)
    _, ate = absolute_trajectory_error(*matrices)

    def statistic(metric, name):
        metric.process_data((reference, estimate))
        return metric.get_statistic(metrics.StatisticsType[name])

    relation = metrics.PoseRelation
    estimate.align(reference)
    return {
        "kiss": {"ate": ate, "drift_percent": percent, "drift_deg": degrees},
        "evo": {
            "ate": statistic(metrics.APE(relation.translation_part), "rmse"),
            "frame_m": statistic(metrics.RPE(relation.translation_part), "mean"),
            "frame_deg": statistic(metrics.RPE(relation.rotation_angle_deg), "mean"),
        },
    }


# On its first run evo prints a line of its own, so the result stands alone on the last one.
print(json.dumps([measure(*pair) for pair in zip(sys.argv[1::2], sys.argv[2::2])]))
