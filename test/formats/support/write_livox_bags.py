"""Writes Livox CustomMsg bags with rosbags. Its arguments: the folder, and a JSON list of scans."""

import json
import sys
from pathlib import Path

import numpy as np
from rosbags.typesys import get_types_from_msg

from write_bags import CLOUD, STORES, open_writer

POINT = 'uint32 offset_time\nfloat32 x\nfloat32 y\nfloat32 z\nuint8 reflectivity\nuint8 tag\nuint8 line'
MESSAGE = ('std_msgs/Header header\nuint64 timebase\nuint32 point_num\nuint8 lidar_id\n'
           'uint8[3] rsvd\nCustomPoint[] points')

BAGS = {
    'driver.bag': {'storage': 'ros1', 'package': 'livox_ros_driver'},
    'driver2.bag': {'storage': 'ros1', 'package': 'livox_ros_driver2'},
    'driver2': {'storage': 'mcap', 'package': 'livox_ros_driver2'},
    'compressed': {'storage': 'db3', 'package': 'livox_interfaces', 'compression': 'message'},
    'big-endian': {'storage': 'db3', 'package': 'livox_ros_driver2', 'little': False},
    'with a PointCloud2': {'storage': 'mcap', 'package': 'livox_ros_driver2', 'other': '/filtered'},
}

for name, bag in BAGS.items():
    ros = 1 if bag['storage'] == 'ros1' else 2
    store = STORES[ros]
    point, kind = (f'{bag["package"]}/msg/Custom{part}' for part in ('Point', 'Msg'))
    store.register({**get_types_from_msg(POINT, point), **get_types_from_msg(MESSAGE, kind)})
    types = store.types
    with open_writer({**bag, 'path': Path(sys.argv[1]) / name}) as writer:
        channel = writer.add_connection('/livox/lidar', kind, typestore=store)
        if 'other' in bag:
            writer.write(writer.add_connection(bag['other'], CLOUD, typestore=store), 1, b'')
        for scan in json.loads(sys.argv[2]):
            stamp = types['builtin_interfaces/msg/Time'](**scan['header']['stamp'])
            header = types['std_msgs/msg/Header'](*([7] if ros == 1 else []), stamp, scan['header']['frame_id'])
            points = [types[point](**values) for values in scan['points']]
            timebase = stamp.sec * 10**9 + stamp.nanosec
            message = types[kind](header, timebase, len(points), 192, np.zeros(3, np.uint8), points)
            data = (store.serialize_ros1(message, kind) if ros == 1
                    else store.serialize_cdr(message, kind, little_endian=bag.get('little', True)))
            writer.write(channel, timebase, data)
