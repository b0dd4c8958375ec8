"""Replays transforms into the real tf2, and answers lookups. JSON on stdin, JSON on stdout.

It is ROS 1's BufferCore, which Debian packages and which needs no master.
"""

import json
import sys

import rospy
import tf2_py
from geometry_msgs.msg import Quaternion, TransformStamped, Vector3


def time(stamp):
    return rospy.Time(stamp["sec"], stamp["nanosec"])


def message(values):
    result = TransformStamped(child_frame_id=values["child_frame_id"])
    result.header.stamp = time(values["header"]["stamp"])
    result.header.frame_id = values["header"]["frame_id"]
    result.transform.translation = Vector3(**values["transform"]["translation"])
    result.transform.rotation = Quaternion(**values["transform"]["rotation"])
    return result


def lookup(target, source, stamp):
    try:
        found = buffer.lookup_transform_core(target, source, time(stamp)).transform
    except tf2_py.TransformException as error:
        return {"error": str(error)}
    translation = {axis: getattr(found.translation, axis) for axis in "xyz"}
    rotation = {axis: getattr(found.rotation, axis) for axis in "xyzw"}
    return {"transform": {"translation": translation, "rotation": rotation}}


request = json.load(sys.stdin)
buffer = tf2_py.BufferCore()
for values in request["statics"]:
    buffer.set_transform_static(message(values), "replay")
for values in request["moving"]:
    buffer.set_transform(message(values), "replay")
json.dump([lookup(*question) for question in request["lookups"]], sys.stdout)
