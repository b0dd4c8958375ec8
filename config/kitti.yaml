# The kitti preset. Every other parameter keeps its default.
# Written by `npm run docs`. Copy it, and change the copy.
/**:
  ros__parameters:
    # Nearer points are ignored. Set it past the robot's own body. (a number from 0 to 100 m)
    min_range: 3.0
    # Raises every point by this angle. KITTI's HDL-64E needs 0.205. (a number from -5 to 5 deg)
    elevation_correction: 0.205
