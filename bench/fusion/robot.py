"""The benchmark's robot, in rclpy: a LiDAR, an IMU and wheels that play one lap round and round.

Usage: robot.py LAP SCANS PACE

LAP holds a line of JSON for each message, and after a cloud's line its data. At the PACE "real" the
messages are stamped with ROS time and sent when due; at "lockstep" each cloud waits for the answer to
the one before. It prints a JSON line for every status, then the transforms that it heard.
"""

import array
import gc
import itertools
import json
import struct
import sys
import time

import rclpy
from geometry_msgs.msg import TransformStamped
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.serialization import serialize_message
from sensor_msgs.msg import Imu, PointCloud2, PointField
from sylvester_odometry.msg import Status
from tf2_msgs.msg import TFMessage

LAP_NS = 10 * 10**9
PATIENCE_SECONDS = 30
FIRST_TRANSFORM_STAMP = struct.Struct("<8xiI")


def fill(message, values):
    for name, value in values.items():
        blank = getattr(message, name)
        if name.endswith("covariance"):
            continue
        if isinstance(value, dict):
            fill(blank, value)
        else:
            setattr(message, name, float(value) if isinstance(blank, float) else value)
    return message


def read_lap(path):
    with open(path, "rb") as file:
        while line := file.readline():
            entry = json.loads(line)
            topic, values = entry["topic"], entry["message"]
            if topic == "/tf_static":
                transforms = [fill(TransformStamped(), each) for each in values["transforms"]]
                publishers[topic].publish(TFMessage(transforms=transforms))
                continue
            if topic == "/points":
                values["data"] = array.array("B", file.read(entry["bytes"]))
                values["fields"] = [PointField(**field) for field in values["fields"]]
            message = fill(publishers[topic].msg_type(), values)
            yield topic, entry["dueNs"], entry["stampNs"], serialize_message(message)


def spin_until(done, seconds):
    deadline = time.time() + seconds
    while not done() and (left := deadline - time.time()) > 0:
        executor.spin_once(timeout_sec=left)
    return done()


def hear_status(status):
    answers[0] += 1
    if status.cloud_stamp.sec:
        print(json.dumps({"state": status.state}), flush=True)


def hear_transform(serialized):
    sec, nanosec = FIRST_TRANSFORM_STAMP.unpack_from(serialized)
    transforms.append((time.time(), sec + nanosec / 1e9))


path, count, is_real = sys.argv[1], int(sys.argv[2]), sys.argv[3] == "real"
answers, transforms = [0], []
rclpy.init()
node = rclpy.create_node("robot")
executor = SingleThreadedExecutor()
executor.add_node(node)
best_effort = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
publishers = {
    "/points": node.create_publisher(PointCloud2, "/points", 5),
    "/imu": node.create_publisher(Imu, "/imu", best_effort),
    "/wheel_odom": node.create_publisher(Odometry, "/wheel_odom", 10),
    "/tf_static": node.create_publisher(TFMessage, "/tf_static", latched),
}
node.create_subscription(Status, "/sylvester_odometry/status", hear_status, 100)
if is_real:
    node.create_subscription(TFMessage, "/tf", hear_transform, 100, raw=True)
lap = list(read_lap(path))

# The node refuses an empty cloud, which shows that both directions work.
for _ in range(1200):
    publishers["/points"].publish(PointCloud2())
    if spin_until(lambda: answers[0], 0.1):
        break
else:
    sys.exit("the node does not answer")
spin_until(lambda: False, 1)

gc.freeze()
answers[0], sent, start_ns = 0, 0, time.time_ns()
for number, (topic, due_ns, stamp_ns, data) in ((n, e) for n in itertools.count() for e in lap):
    if is_real:
        spin_until(lambda: False, (start_ns + number * LAP_NS + due_ns - time.time_ns()) / 1e9)
    if topic == "/points":
        if not is_real:
            spin_until(lambda: answers[0] >= sent, PATIENCE_SECONDS)
        if sent == count:
            break
        sent += 1
    stamp = struct.pack("<iI", *divmod(start_ns + number * LAP_NS + stamp_ns, 10**9))
    publishers[topic].publish(b"".join([data[:4], stamp, memoryview(data)[12:]]))

print(json.dumps({"transforms": transforms, "end": time.time()}))
executor.shutdown()
node.destroy_node()
rclpy.shutdown()
