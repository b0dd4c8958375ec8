"""Writes a robot's bag in each storage with rosbags. Its argument is the folder.

Half a second holds: /tf_static once; /imu at 10 kHz, so that there are more rows than are listed
at a time; /wheels and /tf at 100 Hz; /points at 10 Hz. Message k has numbers that rise from k.
"""

import sys
from pathlib import Path

import numpy as np
from rosbags.typesys import get_types_from_msg

from write_bags import STORES, open_writer

START_NS = 1_700_000_000 * 10**9
STEP_NS = 100_000
TF = 'tf2_msgs/msg/TFMessage'
STORES[1].register(get_types_from_msg('geometry_msgs/TransformStamped[] transforms', TF))


def messages(ros):
    types = STORES[ros].types
    geometry = lambda name, *values: types[f'geometry_msgs/msg/{name}'](*values)
    vector = lambda k, name='Vector3': geometry(name, k + 0.1, k + 0.2, k + 0.3)
    turn = geometry('Quaternion', 0.0, 0.0, 0.6, 0.8)

    def header(k, frame):
        stamp = types['builtin_interfaces/msg/Time'](*divmod(START_NS + k * STEP_NS, 10**9))
        return types['std_msgs/msg/Header'](*([k] if ros == 1 else []), stamp, frame)

    def link(k, parent, child):
        return geometry('TransformStamped', header(k, parent), child, geometry('Transform', vector(k), turn))

    yield 0, '/tf_static', types[TF]([link(0, 'base', 'lidar'), link(1, 'base', 'imu')])
    for k in range(5000):
        nine = np.arange(9.0)
        yield k, '/imu', types['sensor_msgs/msg/Imu'](
            header(k, 'imu'), turn, nine, vector(k), nine + 1, vector(k + 1), nine + 2)
        if k % 100 == 25:
            yield k, '/tf', types[TF]([link(k, 'base', 'turret')])
        if k % 100 == 50:
            pose = geometry('Pose', vector(k, 'Point'), turn)
            twist = geometry('Twist', vector(k + 1), vector(k + 2))
            yield k, '/wheels', types['nav_msgs/msg/Odometry'](
                header(k, 'odom'), 'base', geometry('PoseWithCovariance', pose, np.arange(36.0)),
                geometry('TwistWithCovariance', twist, np.arange(36.0) + 1))
        if k % 1000 == 999:
            fields = [types['sensor_msgs/msg/PointField'](name, 4 * at, 7, 1) for at, name in enumerate('xyz')]
            data = np.full(600, k, np.float32).view(np.uint8)
            yield k, '/points', types['sensor_msgs/msg/PointCloud2'](
                header(k, 'lidar'), 1, 200, fields, False, 12, 2400, data, True)


BAGS = {
    'mcap': {'storage': 'mcap'},
    'db3': {'storage': 'db3'},
    'db3, each message compressed': {'storage': 'db3', 'compression': 'message'},
    'db3, written topic by topic': {'storage': 'db3', 'order': lambda entry: entry[1]},
    'ros1.bag': {'storage': 'ros1', 'compression': 'lz4', 'chunkBytes': 100_000},
    'damaged': {'storage': 'mcap', 'cut': ('/imu', range(10, 20))},
}

SERIALIZED = {
    ros: [(k, topic, message.__msgtype__, bytes(serialize(message, message.__msgtype__)))
          for k, topic, message in messages(ros)]
    for ros, serialize in [(1, STORES[1].serialize_ros1), (2, STORES[2].serialize_cdr)]
}

for name, bag in BAGS.items():
    ros = 1 if bag['storage'] == 'ros1' else 2
    cut_topic, cut_steps = bag.get('cut', (None, ()))
    with open_writer({**bag, 'path': Path(sys.argv[1]) / name}) as writer:
        channels = {}
        for k, topic, kind, data in sorted(SERIALIZED[ros], key=bag.get('order', lambda entry: entry[0])):
            if topic not in channels:
                channels[topic] = writer.add_connection(topic, kind, typestore=STORES[ros])
            # No two topics share a record time, which would leave their order open.
            recorded = START_NS + k * STEP_NS + {'/tf_static': 0, '/imu': 1}.get(topic, 2)
            writer.write(channels[topic], recorded, data[:40] if topic == cut_topic and k in cut_steps else data)
