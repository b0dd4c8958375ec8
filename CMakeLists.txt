cmake_minimum_required(VERSION 3.16)
project(sylvester_odometry)

include(scripts/colcon/FindNode.cmake)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(std_msgs REQUIRED)
# Nothing links against it, but the installed node cannot start without it. find_package would
# also take the ROS 1 package of that name, which Debian and Ubuntu install in /usr.
ament_index_has_resource(has_tf2_msgs packages tf2_msgs)
if(NOT has_tf2_msgs)
  message(FATAL_ERROR "Missing: tf2_msgs. Try: sudo apt install ros-$ENV{ROS_DISTRO}-tf2-msgs")
endif()

rosidl_generate_interfaces(${PROJECT_NAME} msg/Localization.msg msg/Status.msg srv/SaveMap.srv
  DEPENDENCIES builtin_interfaces std_msgs)

# npm works on a copy, so that the build writes nothing among the sources.
set(STAGE "${CMAKE_CURRENT_BINARY_DIR}/stage")
add_custom_target(typescript ALL
  COMMAND "${NODE_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/scripts/colcon/build.js" "${STAGE}"
  VERBATIM)

configure_file(scripts/colcon/sylvester-odometry.in sylvester-odometry @ONLY)
install(
  PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/sylvester-odometry" scripts/colcon/odometry_node
  DESTINATION lib/${PROJECT_NAME})
install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME})

ament_export_dependencies(rosidl_default_runtime)
ament_package()

# Last, because rclnodejs generates its JavaScript from the installed messages. The code must hold
# no semicolon: with --symlink-install, ament passes it on as a list.
install(CODE "
  execute_process(
    COMMAND \"${NODE_EXECUTABLE}\" \"${STAGE}/scripts/colcon/install.js\"
      \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}\"
    RESULT_VARIABLE failure)
  if(failure)
    message(FATAL_ERROR \"Installing the node failed. The cause is above.\")
  endif()")
