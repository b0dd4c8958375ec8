"""Writes clouds into bags with other people's libraries. Its argument is the plan of rosbags.ts."""

import json
import shutil
import sqlite3
import sys
from pathlib import Path

import numpy as np
from mcap import reader as mcap_reader, writer as mcap_writer
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Qos, QosDurability, QosHistory, QosLiveliness, QosReliability, QosTime
from rosbags.typesys import Stores, get_typestore

CLOUD = 'sensor_msgs/msg/PointCloud2'
STORES = {1: get_typestore(Stores.ROS1_NOETIC), 2: get_typestore(Stores.ROS2_HUMBLE)}


def serialize(cloud, ros, zero_stamp):
    types = STORES[ros].types
    stamp = {'sec': 0, 'nanosec': 0} if zero_stamp else cloud['header']['stamp']
    header = types['std_msgs/msg/Header'](
        stamp=types['builtin_interfaces/msg/Time'](**stamp),
        frame_id=cloud['header']['frame_id'],
        **({'seq': 7} if ros == 1 else {}),
    )
    message = types[CLOUD](**{
        **cloud,
        'header': header,
        'fields': [types['sensor_msgs/msg/PointField'](**field) for field in cloud['fields']],
        'data': np.fromfile(cloud['data'], np.uint8),
    })
    return (STORES[1].serialize_ros1 if ros == 1 else STORES[2].serialize_cdr)(message, CLOUD)


def open_writer(bag):
    compression = bag.get('compression', '').upper()
    if bag['storage'] == 'ros1':
        writer = rosbag1.Writer(bag['path'])
        writer.chunk_threshold = bag.get('chunkBytes', writer.chunk_threshold)
        if compression:
            writer.set_compression(rosbag1.Writer.CompressionFormat[compression])
        return writer
    plugin = rosbag2.StoragePlugin['MCAP' if bag['storage'] == 'mcap' else 'SQLITE3']
    writer = rosbag2.Writer(bag['path'], version=8, storage_plugin=plugin)
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    return writer


def publisher(ros, number):
    """What makes a second channel of one topic differ from the first."""
    if ros == 1:
        return {'callerid': f'/publisher{number}'}
    never = QosTime(0, 0)
    qos = Qos(QosHistory.KEEP_LAST, number + 1, QosReliability.RELIABLE, QosDurability.VOLATILE,
              never, never, QosLiveliness.AUTOMATIC, never, False)
    return {'offered_qos_profiles': [qos]}


def write(bag, scans):
    ros = 1 if bag['storage'] == 'ros1' else 2
    with open_writer(bag) as writer:
        add = lambda topic, kind, **more: writer.add_connection(topic, kind, typestore=STORES[ros], **more)
        camera = add('/camera', 'sensor_msgs/msg/Image')
        channels = [add(topic, CLOUD, **publisher(ros, k))
                    for k, topic in enumerate(bag.get('topics', ['/points']))]
        for turn, index in enumerate(bag.get('scans', range(len(scans)))):
            recorded = int(scans[index]['recordedNs'])
            # These bytes are no image, so a reader that decoded them would fail.
            writer.write(camera, recorded, b'\xff' * bag.get('cameraBytes', 100))
            data = serialize(scans[index]['cloud'], ros, bag.get('zeroStamps'))
            if channels:
                cut = len(data) // 2 if index == bag.get('cutScan') else len(data)
                writer.write(channels[turn % len(channels)], recorded, data[:cut])


def rewrite_mcap(file, options):
    """Through the reference MCAP writer, which has the choices that rosbags lacks."""
    with file.open('rb') as stream:
        messages = list(mcap_reader.make_reader(stream).iter_messages())
    compression = mcap_writer.CompressionType[options.pop('compression', 'none').upper()]
    if not options.pop('summary', True):
        options.update(index_types=mcap_writer.IndexType.NONE, repeat_channels=False,
                       repeat_schemas=False, use_statistics=False, use_summary_offsets=False)
    with file.open('wb') as stream:
        writer = mcap_writer.Writer(stream, compression=compression, **options)
        writer.start('ros2')
        ids = {}
        for schema, channel, message in messages:
            if channel.id not in ids:
                schema_id = writer.register_schema(schema.name, schema.encoding, schema.data)
                ids[channel.id] = writer.register_channel(channel.topic, 'cdr', schema_id)
            writer.add_message(ids[channel.id], message.log_time, message.data, message.publish_time)
        writer.finish()


def leave_in_wal(file):
    """As a recorder that is killed leaves it: the later half is only in the write-ahead log."""
    live = file.with_name('live')
    file.rename(live)
    database = sqlite3.connect(live, isolation_level=None)
    rows = database.execute('SELECT * FROM messages').fetchall()
    later = rows[len(rows) // 2:]
    database.execute('DELETE FROM messages WHERE id >= ?', later[0][:1])
    database.executescript('VACUUM; PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0')
    database.executemany('INSERT INTO messages VALUES (?, ?, ?, ?)', later)
    shutil.copy(live, file)
    shutil.copy(f'{live}-wal', f'{file}-wal')
    database.close()
    live.unlink()


if __name__ == '__main__':
    plan = json.loads(Path(sys.argv[1]).read_text())
    for bag in plan['bags']:
        write(bag, plan['scans'])
        if 'mcap' in bag:
            rewrite_mcap(next(Path(bag['path']).glob('*.mcap')), bag['mcap'])
        if bag.get('wal'):
            leave_in_wal(next(Path(bag['path']).glob('*.db3')))
