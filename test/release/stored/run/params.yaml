/**:
  ros__parameters:
    min_range: 0.5
    max_range: 60.0
    voxel_size: 0.4
    registration_points: 3000
    lost_timeout: 1.0
    elevation_correction: 0.0
    deskew: true
    time_field: "time"
    time_unit: "auto"
    time_origin: "auto"
    mode: "scan_to_map"
    solver_degree: 7
