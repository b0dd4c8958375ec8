/** Every length that the odometry works with follows from `voxel_size`. All are in metres. */
export function scalesOf(voxelSize: number) {
  return {
    /** The cells that thin a scan, and the map's voxels near the sensor. */
    fine: voxelSize / 2,
    /** Within this range the rays are dense enough for cells and voxels of half the size. */
    closeRange: 12 * voxelSize,
    /** Tukey's last cut-off. */
    cutoff: 0.3 * voxelSize,
  };
}
