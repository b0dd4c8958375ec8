"""Prints what a running node offers, a fact a line. Arguments: its name, and `graph` or `parameters`."""

import sys

import rclpy
from lifecycle_msgs.srv import GetState
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters

TYPES = ['unset', 'bool', 'integer', 'double', 'string']

name, wanted = sys.argv[1:]
rclpy.init()
node = rclpy.create_node('observer', start_parameter_services=False)


def call(kind, service, **request):
    client = node.create_client(kind, f'/{name}/{service}')
    if not client.wait_for_service(120):
        sys.exit(f'/{name}/{service} is not served')
    # DDS drops an answer to a client that the server has not discovered yet.
    for _ in range(30):
        future = client.call_async(kind.Request(**request))
        rclpy.spin_until_future_complete(node, future, timeout_sec=2)
        if future.done():
            return future.result()
    sys.exit(f'/{name}/{service} does not answer')


def parameters():
    names = call(ListParameters, 'list_parameters').result.names
    descriptors = call(DescribeParameters, 'describe_parameters', names=names).descriptors
    for about, value in zip(descriptors, call(GetParameters, 'get_parameters', names=names).values):
        kind = TYPES[about.type]
        yield f'parameter {about.name}: {kind}, default {getattr(value, f"{kind}_value")!r}'
        if not about.read_only:
            yield f'parameter {about.name} is live'
        for span in [*about.floating_point_range, *about.integer_range]:
            yield f'parameter {about.name} ranges from {span.from_value} to {span.to_value}'
        for choice in about.additional_constraints.partition('one of ')[2].split(', '):
            if choice:
                yield f'parameter {about.name} may be {choice}'


def graph():
    call(GetState, 'get_state')
    own = lambda topic: topic.replace(f'/{name}/', '~/')
    for topic, [kind] in node.get_publisher_names_and_types_by_node(name, '/'):
        for about in node.get_publishers_info_by_topic(topic):
            if about.node_name == name:
                qos = about.qos_profile
                yield f'publishes {own(topic)}: {kind}, {qos.reliability.name}, {qos.durability.name}'
    for topic, [kind] in node.get_subscriber_names_and_types_by_node(name, '/'):
        yield f'subscribes {own(topic)}: {kind}'
    for service, [kind] in node.get_service_names_and_types_by_node(name, '/'):
        yield f'serves {own(service)}: {kind}'


print('\n'.join(sorted(set({'graph': graph, 'parameters': parameters}[wanted]()))))
