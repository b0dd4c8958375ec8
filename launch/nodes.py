"""Starts the nodes of odometry.launch.xml, which declares the arguments.

An empty argument must leave the parameter file's value alone. XML has no conditional <param>, and
its <set_parameter> would reach every later node of a parent that has used <set_parameter> too.
"""

import os

import yaml
from launch import LaunchDescription
from launch.actions import OpaqueFunction
from launch.conditions import IfCondition
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

# The arguments that set the parameter of the same name. Text stays text, even "1" or "off".
TEXT = [
    "odom_frame",
    "base_frame",
    "imu_topic",
    "imu_mounting",
    "wheel_odom_topic",
    "map_folder",
    "map_file",
    "map_frame",
]
TYPED = ["publish_tf", "invert_tf", "restamp", "prediction_rate", "planar", "use_sim_time"]

CONFIG = os.path.join(os.path.dirname(__file__), "..", "config")


def nodes(context):
    given = context.launch_configurations
    text = {name: ParameterValue(given[name], value_type=str) for name in TEXT if given[name]}
    typed = {name: yaml.safe_load(given[name]) for name in TYPED if given[name]}
    clock = {name: value for name, value in typed.items() if name == "use_sim_time"}
    odometry = Node(
        package="sylvester_odometry",
        executable="odometry_node",
        name="sylvester_odometry",
        output="screen",
        # The last wins: the file, then a parent's <set_parameter>, then the arguments.
        arguments=["--ros-args", "--params-file", given["params_file"]],
        parameters=[values for values in (text, typed) if values],
        remappings=[("points", given["topic"])],
    )
    if given["map_file"]:
        layout, frame = "localization.rviz", given["map_frame"] or "map"
    else:
        layout, frame = "odometry.rviz", given["odom_frame"] or "odom"
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        arguments=["-d", os.path.join(CONFIG, layout), "-f", frame],
        parameters=[clock] if clock else [],
        condition=IfCondition(given["rviz"]),
    )
    return [odometry, rviz]


def generate_launch_description():
    return LaunchDescription([OpaqueFunction(function=nodes)])
