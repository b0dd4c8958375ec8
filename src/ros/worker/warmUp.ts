import { decodeCloud } from '../../formats/clouds/decodeCloud.js';
import { Odometry } from '../../odometry/odometry.js';
import { handheldSwings } from '../../simulation/scenarios.js';
import { simulatedCloud } from '../../simulation/simulatedRecording.js';

const SCANS = 20;

/**
 * Registers a few small simulated scans and throws the result away. Until V8 has optimised the
 * code it runs several times slower, and a robot's first scans should not pay for that.
 */
export function warmUp(): void {
  const simulation = handheldSwings({ lidar: { columns: 120 } });
  const odometry = new Odometry();
  for (let index = 0; index < SCANS; index++) {
    odometry.register(decodeCloud(simulatedCloud(simulation, index, 'velodyne')));
  }
}
