# Whether the robot's place in the saved map is known. Sent when it changes, and latched.

# The map is still being read.
string LOADING="loading"
# The map could not be used; the odometry runs on without it.
string FAILED="failed"
# The place is unknown, and nothing is published in the map's frame.
string SEARCHING="searching"
# The scans fit the map at the published pose.
string PLACED="placed"
# The map does not show this place; the pose is carried on by the odometry.
string OFF_MAP="off_map"

# The stamp is that of the last pose, and the frame is the map's.
std_msgs/Header header
string state
# The cause of any state but placed, for people to read.
string message
