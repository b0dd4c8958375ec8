<?xml version="1.0"?>
<package format="3">
  <name>sylvester_odometry</name>
  <version>0.1.0</version>
  <description>LiDAR odometry for ROS 2, with a closed-form pose solver built on Sylvester forms</description>
  <maintainer email="maintainers@sylvester-odometry.invalid">The sylvester-odometry contributors</maintainer>
  <license>MIT</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>

  <!-- Node 20.20 or later. Ubuntu 22.04 and 24.04 ship older ones: see docs/install.md. -->
  <depend>nodejs</depend>
  <build_depend>npm</build_depend>

  <!-- What rclnodejs links against. It finds them by way of the ros2 command. -->
  <build_depend>ros2cli</build_depend>
  <depend>rcl</depend>
  <depend>rcl_action</depend>
  <depend>rcl_lifecycle</depend>
  <depend>rcl_yaml_param_parser</depend>
  <depend>rcpputils</depend>

  <!-- The build turns these into JavaScript. -->
  <depend>action_msgs</depend>
  <depend>builtin_interfaces</depend>
  <depend>diagnostic_msgs</depend>
  <depend>geometry_msgs</depend>
  <depend>lifecycle_msgs</depend>
  <depend>nav_msgs</depend>
  <depend>rcl_interfaces</depend>
  <depend>rosgraph_msgs</depend>
  <depend>sensor_msgs</depend>
  <depend>std_msgs</depend>
  <depend>std_srvs</depend>
  <depend>tf2_msgs</depend>
  <depend>unique_identifier_msgs</depend>

  <exec_depend>launch_xml</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
