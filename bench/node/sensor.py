"""The benchmark's sensor and listener, in rclpy so that neither end is our code.

Usage: sensor.py CLOUDS COUNT RATE RELIABILITY

It cycles through the file CLOUDS (for each a line of JSON, then its data), stamping them 0.1 s
apart. At a RATE of 0 each cloud follows the answer to the last. It prints a JSON line for every
status, then one with the last position.
"""

import array
import gc
import json
import struct
import sys
import time

import rclpy
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.serialization import deserialize_message, serialize_message
from sensor_msgs.msg import PointCloud2, PointField
from sylvester_odometry.msg import Localization, Status

FIRST_SECOND = 1_700_000_000
PATIENCE_SECONDS = 30
STAMP = struct.Struct("<4xiI")


def read_clouds(path):
    with open(path, "rb") as file:
        while line := file.readline():
            layout = json.loads(line)
            data = array.array("B", file.read(layout.pop("bytes")))
            fields = [PointField(**field) for field in layout.pop("fields")]
            cloud = PointCloud2(fields=fields, data=data, **layout)
            cloud.header.frame_id = "lidar"
            yield serialize_message(cloud)


def stamped(cloud, index):
    stamp = struct.pack("<iI", FIRST_SECOND + index // 10, index % 10 * 100_000_000)
    return b"".join([cloud[:4], stamp, memoryview(cloud)[12:]])


def spin_until(done, seconds):
    deadline = time.perf_counter() + seconds
    while not done() and (left := deadline - time.perf_counter()) > 0:
        executor.spin_once(timeout_sec=left)
    return done()


def hear_odometry(serialized):
    pose_times[STAMP.unpack_from(serialized)] = time.perf_counter()
    last_odometry[:] = [serialized]


def report(status):
    index = (status.cloud_stamp.sec - FIRST_SECOND) * 10 + status.cloud_stamp.nanosec // 100_000_000
    if index < 0:
        return
    answer = {"index": index, "state": status.state, "workMs": status.milliseconds}
    stamp = (status.header.stamp.sec, status.header.stamp.nanosec)
    if status.state not in (Status.REJECTED, Status.DROPPED):
        if spin_until(lambda: stamp in pose_times, PATIENCE_SECONDS):
            answer["latencyMs"] = 1000 * (pose_times.pop(stamp) - send_times[index])
    answered.add(index)
    print(json.dumps(answer), flush=True)


def settle(done, seconds):
    """Reports statuses until done() or the time is up."""
    deadline = time.perf_counter() + seconds
    while not done() and spin_until(lambda: statuses, deadline - time.perf_counter()):
        report(statuses.pop(0))


path, count, rate, reliability = sys.argv[1], int(sys.argv[2]), float(sys.argv[3]), sys.argv[4]
clouds = list(read_clouds(path))
statuses, last_odometry, send_times, pose_times, answered = [], [], [], {}, set()

rclpy.init()
node = rclpy.create_node("sensor")
executor = SingleThreadedExecutor()
executor.add_node(node)
node.create_subscription(Odometry, "/sylvester_odometry/odom", hear_odometry, 100, raw=True)
node.create_subscription(Status, "/sylvester_odometry/status", statuses.append, 100)
placings = [Localization()]
node.create_subscription(Localization, "/sylvester_odometry/localization", placings.append, 10)
qos = QoSProfile(depth=5, reliability=ReliabilityPolicy[reliability.upper()])
publisher = node.create_publisher(PointCloud2, "/points", qos)

# The node refuses an empty cloud, which shows that both directions work.
for _ in range(1200):
    publisher.publish(PointCloud2())
    if spin_until(lambda: statuses, 0.1):
        break
else:
    sys.exit("the node does not answer")

gc.freeze()
start = time.perf_counter()
for index in range(count):
    cloud = stamped(clouds[index % len(clouds)], index)
    send_times.append(time.perf_counter())
    publisher.publish(cloud)
    if rate:
        settle(lambda: False, start + (index + 1) / rate - time.perf_counter())
    else:
        settle(lambda: index in answered, PATIENCE_SECONDS)
settle(lambda: len(answered) == count, 3)

if last_odometry:
    position = deserialize_message(last_odometry[0], Odometry).pose.pose.position
    last = {"position": [position.x, position.y, position.z], "localization": placings[-1].message}
    print(json.dumps(last))
executor.shutdown()
node.destroy_node()
rclpy.shutdown()
