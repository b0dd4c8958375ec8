"""A robot made of rclpy alone. It takes JSON commands on stdin and reports on stdout."""

import array
import base64
import importlib
import json
import sys
import threading

import numpy
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy


def interface(name):
    package, kind, title = name.split("/")
    return getattr(importlib.import_module(f"{package}.{kind}"), title)


def build(kind, values):
    """A message from plain values. Bytes come as base64, and NaN as text."""
    message = kind()
    slots = dict(zip(kind.get_fields_and_field_types(), kind.SLOT_TYPES))
    for name, value in values.items():
        blank = getattr(message, name)
        element = getattr(slots[name], "value_type", None)
        if isinstance(value, dict):
            value = build(type(blank), value)
        elif hasattr(element, "namespaces"):
            value = [build(interface("/".join(element.namespaced_name())), v) for v in value]
        elif isinstance(blank, array.array) and isinstance(value, str):
            value = array.array("B", base64.b64decode(value))
        elif isinstance(blank, numpy.ndarray):
            value = numpy.array(value, blank.dtype)
        elif isinstance(blank, float):
            value = float(value)
        setattr(message, name, value)
    return message


def plain(value):
    if hasattr(value, "get_fields_and_field_types"):
        return {name: plain(getattr(value, name)) for name in value.get_fields_and_field_types()}
    if isinstance(value, array.array) and value.typecode == "B":
        return base64.b64encode(value).decode()
    if isinstance(value, (array.array, numpy.ndarray)):
        return value.tolist()
    if isinstance(value, bytes):
        return value[0]
    return [plain(item) for item in value] if isinstance(value, list) else value


def profile(best_effort=False, latched=False):
    return QoSProfile(
        depth=200,
        reliability=ReliabilityPolicy.BEST_EFFORT if best_effort else ReliabilityPolicy.RELIABLE,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE,
    )


class Robot:
    def __init__(self):
        self.node = rclpy.create_node("robot", start_parameter_services=False)
        self.publishers, self.clients = {}, {}
        self.output = threading.Lock()

    def report(self, **event):
        with self.output:
            print(json.dumps(event), flush=True)

    def subscribe(self, kind, topic, qos=None):
        def hear(message):
            self.report(topic=topic, message=plain(message))

        self.node.create_subscription(interface(kind), topic, hear, profile(**(qos or {})))

    def advertise(self, kind, topic, qos):
        if topic in self.publishers:
            self.node.destroy_publisher(self.publishers[topic])
        self.publishers[topic] = self.node.create_publisher(interface(kind), topic, profile(**qos))

    def publish(self, topic, *messages):
        publisher = self.publishers[topic]
        for message in [build(publisher.msg_type, values) for values in messages]:
            publisher.publish(message)

    def publish_serialized(self, topic, data):
        self.publishers[topic].publish(base64.b64decode(data))

    def listeners(self, topic):
        return self.publishers[topic].get_subscription_count()

    def reliabilities(self, topic):
        found = self.node.get_subscriptions_info_by_topic(topic)
        return [info.qos_profile.reliability.name for info in found]

    def durabilities(self, topic):
        found = self.node.get_publishers_info_by_topic(topic)
        return [info.qos_profile.durability.name for info in found]

    def connect(self, kind, service):
        self.clients[service] = self.node.create_client(interface(kind), service)

    def call(self, service, request):
        client = self.clients[service]
        client.wait_for_service()
        # DDS drops an answer to a client that the server has not discovered yet, so ask again,
        # except where asking twice would change something twice.
        patience = None if service.endswith("change_state") else 10
        while True:
            answered = threading.Event()
            future = client.call_async(build(client.srv_type.Request, request))
            future.add_done_callback(lambda _, event=answered: event.set())
            if answered.wait(patience):
                return plain(future.result())


rclpy.init()
robot = Robot()
executor = SingleThreadedExecutor()
executor.add_node(robot.node)
spinner = threading.Thread(target=executor.spin)
spinner.start()
try:
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        robot.report(answer=getattr(robot, method)(*arguments))
finally:
    executor.shutdown()
    spinner.join()
    robot.node.destroy_node()
    rclpy.shutdown()
