<launch>
  <arg name="topic" default="points" description="The PointCloud2 topic to read."/>
  <arg name="namespace" default="" description="The namespace of the node, and of a relative topic."/>
  <arg name="params_file" default="$(find-pkg-share sylvester_odometry)/config/default.yaml"
       description="A parameter file. The arguments below win over it, unless they are left empty."/>
  <arg name="odom_frame" default="" description="The fixed frame of the poses."/>
  <arg name="base_frame" default="" description="The frame whose motion is published."/>
  <arg name="publish_tf" default="" description="false leaves /tf to a filter."/>
  <arg name="invert_tf" default="" description="true makes the odom frame the child on /tf."/>
  <arg name="use_sim_time" default="" description="true takes the time from /clock."/>
  <arg name="rviz" default="false" description="true also starts RViz."/>

  <group>
    <!-- A <param> cannot be conditional, so the file goes first and <set_parameter> follows it. -->
    <group scoped="false" if="$(eval 'len(\'$(var odom_frame)\') > 0')">
      <set_parameter name="odom_frame" value="$(var odom_frame)"/>
    </group>
    <group scoped="false" if="$(eval 'len(\'$(var base_frame)\') > 0')">
      <set_parameter name="base_frame" value="$(var base_frame)"/>
    </group>
    <group scoped="false" if="$(eval 'len(\'$(var publish_tf)\') > 0')">
      <set_parameter name="publish_tf" value="$(var publish_tf)"/>
    </group>
    <group scoped="false" if="$(eval 'len(\'$(var invert_tf)\') > 0')">
      <set_parameter name="invert_tf" value="$(var invert_tf)"/>
    </group>
    <group scoped="false" if="$(eval 'len(\'$(var use_sim_time)\') > 0')">
      <set_parameter name="use_sim_time" value="$(var use_sim_time)"/>
    </group>
    <push-ros-namespace namespace="$(var namespace)"/>

    <node pkg="sylvester_odometry" exec="odometry_node" name="sylvester_odometry" output="screen"
          args="--ros-args --params-file $(var params_file)">
      <remap from="points" to="$(var topic)"/>
    </node>

    <node if="$(var rviz)" pkg="rviz2" exec="rviz2"
          args="-d $(find-pkg-share sylvester_odometry)/config/odometry.rviz -f $(eval '\'$(var odom_frame)\' or \'odom\'')"/>
  </group>
</launch>
