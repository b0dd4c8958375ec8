import type { Vector3 } from '../../geometry/vector.js';
import type { SensorWatch } from './sensorWatch.js';

/** What is known of each sensor, as labelled figures: for /diagnostics and the report alike. */
export function describeSensors({
  records,
  learnt: { imu, wheels },
}: Pick<SensorWatch, 'records' | 'learnt'>): [label: string, value: string][] {
  const rows: [string, string][] = [];
  const triple = (v: Vector3, digits: number) => v.map((part) => part.toFixed(digits)).join(', ');
  for (const [label, record] of [
    ['IMU', records.imu],
    ['Wheels', records.wheels],
  ] as const) {
    if (!record) continue;
    rows.push(
      [`${label} state`, record.state],
      [`${label} readings`, String(record.readings)],
      [`${label} used in scans`, `${record.scansUsed} of ${record.scans}`],
    );
    if (label === 'Wheels' && wheels) rows.push(['Wheels scale', wheels.scale.toFixed(4)]);
    if (label !== 'IMU' || !imu) continue;
    rows.push(
      ['IMU time offset (ms)', (1000 * imu.timeOffset).toFixed(1)],
      ['IMU acceleration unit', imu.accelerationUnit === 'g' ? 'g' : 'm/s^2'],
      ['Gyro bias (rad/s)', triple(imu.gyroBias, 4)],
      ['Accelerometer bias (m/s^2)', triple(imu.accelerometerBias, 3)],
    );
  }
  return rows;
}
