# The indoor preset. Every other parameter keeps its default.
# Written by `npm run docs`. Copy it, and change the copy.
/**:
  ros__parameters:
    # Nearer points are ignored. Set it past the robot's own body. (a number from 0 to 100 m)
    min_range: 0.3
    # Farther points are ignored, and the map forgets what lies well beyond. (a number from 1 to
    # 1000 m)
    max_range: 50.0
