<?xml version="1.0" encoding="UTF-8"?>
<!--
  Fast DDS for clouds of several megabytes. Its default shared-memory segment holds 512 kB, so a
  best-effort publisher overwrites the start of a cloud before the subscriber has read it.
  It is the publisher that needs it. Export this before starting the LiDAR's driver:

    FASTRTPS_DEFAULT_PROFILES_FILE=$(ros2 pkg prefix sylvester_odometry)/share/sylvester_odometry/config/fastdds.xml
-->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>shared_memory_for_clouds</transport_id>
      <type>SHM</type>
      <maxMessageSize>8388608</maxMessageSize>
      <segment_size>33554432</segment_size>
      <port_queue_capacity>4096</port_queue_capacity>
    </transport_descriptor>
    <transport_descriptor>
      <transport_id>udp_for_clouds</transport_id>
      <type>UDPv4</type>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="large_clouds" is_default_profile="true">
    <rtps>
      <userTransports>
        <transport_id>shared_memory_for_clouds</transport_id>
        <transport_id>udp_for_clouds</transport_id>
      </userTransports>
      <useBuiltinTransports>false</useBuiltinTransports>
    </rtps>
  </participant>
</profiles>
