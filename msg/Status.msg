# What became of one cloud. The node publishes one Status for every cloud that it receives while
# active, after that cloud's odometry if there is any.

# These four come with a pose on ~/odom.
# The scan started a new map.
string INITIALIZING="initializing"
# The scan fixed all six degrees of freedom.
string TRACKING="tracking"
# The scene leaves some direction open; the prediction is held along it.
string DEGENERATE="degenerate"
# No registration held; the pose is the prediction.
string LOST="lost"

# These three come with none, and the last pose stands.
# The cloud is malformed, empty or otherwise unusable.
string REJECTED="rejected"
# The cloud was late, repeated, or pushed out of the queue by newer ones.
string DROPPED="dropped"
# The sensor's mounting on the base is not known yet.
string WAITING="waiting"

# The stamp is that of the pose on ~/odom, or the cloud's if there is no pose.
# The frame is the cloud's.
std_msgs/Header header

# The cloud's own stamp. A deskewed pose describes the middle of the sweep, so the two can differ.
builtin_interfaces/Time cloud_stamp

# One of the constants above.
string state

# The cause of any state but tracking, for people to read. Its wording may change.
string message

# Points that were valid and within range.
uint32 points

# Points matched to a plane in the last solve.
uint32 matches

# The weighted root mean square of their distances to the planes, in metres.
float64 residual

# Time spent decoding and registering the cloud.
float64 milliseconds

# Clouds dropped since the node was configured.
uint32 dropped_scans
