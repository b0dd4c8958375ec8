<?xml version="1.0" encoding="UTF-8"?>
<!--
  Fast DDS for clouds of several megabytes. Its default shared-memory segment holds 512 kB, so a
  best-effort publisher overwrites the start of a cloud before the subscriber has read it.

  Only the publisher needs this file. Name it for the LiDAR's driver alone, in
  FASTRTPS_DEFAULT_PROFILES_FILE on Jazzy and FASTDDS_DEFAULT_PROFILES_FILE from Kilted on.

  Every process that loads it takes the segment's size from /dev/shm. Four fit in Docker's 64 MB.
  It names no network transport, so ROS's own choice stands, and with it a localhost-only setting.
-->
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors>
    <transport_descriptor>
      <transport_id>shared_memory_for_clouds</transport_id>
      <type>SHM</type>
      <segment_size>13631488</segment_size>
    </transport_descriptor>
  </transport_descriptors>
  <participant profile_name="large_clouds" is_default_profile="true">
    <rtps>
      <userTransports>
        <transport_id>shared_memory_for_clouds</transport_id>
      </userTransports>
    </rtps>
  </participant>
</profiles>
