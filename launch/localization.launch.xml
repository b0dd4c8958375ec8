<launch>
  <!-- The odometry, placed in a saved map. It takes every argument of odometry.launch.xml too. -->
  <group>
    <arg name="map_file" description="The saved map, PCD or PLY."/>
    <arg name="rviz" default="true" description="false leaves RViz out."/>

    <include file="$(find-pkg-share sylvester_odometry)/launch/odometry.launch.xml"/>
  </group>
</launch>
