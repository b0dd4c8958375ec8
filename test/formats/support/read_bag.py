"""Prints a rosbag2's messages as JSON, as rosbags reads them. Cloud data becomes its SHA-256."""

import dataclasses
import hashlib
import json
import sys
from pathlib import Path

from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_typestore

STANDARD = get_typestore(Stores.ROS2_JAZZY)

with AnyReader([Path(sys.argv[1])]) as reader:
    for connection in reader.connections:
        # The definition in the bag must be the standard one.
        kind = connection.msgtype
        assert reader.typestore.hash_rihs01(kind) == STANDARD.hash_rihs01(kind), kind
    messages = [
        {'topic': connection.topic, 'recordedNs': str(recorded),
         **dataclasses.asdict(reader.deserialize(data, connection.msgtype))}
        for connection, recorded, data in reader.messages()
    ]
    assert reader.message_count == len(messages)
print(json.dumps(messages, default=lambda data: hashlib.sha256(data).hexdigest()))
