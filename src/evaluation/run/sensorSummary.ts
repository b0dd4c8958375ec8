import type { SensorRecord, SensorWatch } from '../../robot/readings/sensorWatch.js';

export type SensorSummary = ReturnType<typeof summarizeSensors>;

/** The keys of summary.json for the IMU and the wheels, as of the last scan; absent without them. */
export function summarizeSensors(sensors?: Pick<SensorWatch, 'records' | 'learnt'>) {
  const { records = {}, learnt = {} } = sensors ?? {};
  const common = ({ state, message, readings, invalidReadings, scansUsed }: SensorRecord) => ({
    state,
    message,
    readings,
    invalid_readings: invalidReadings,
    scans_used: scansUsed,
  });
  const imu = records.imu && {
    ...common(records.imu),
    time_offset_s: learnt.imu?.timeOffset ?? null,
    acceleration_unit: learnt.imu?.accelerationUnit ?? null,
    gyro_bias: learnt.imu?.gyroBias ?? null,
    accelerometer_bias: learnt.imu?.accelerometerBias ?? null,
  };
  const wheels = records.wheels && {
    ...common(records.wheels),
    scale: learnt.wheels?.scale ?? null,
  };
  return { imu, wheels };
}

/** The lines that `run` prints for them. */
export function sensorLines({ imu, wheels }: Partial<SensorSummary>, poses: number): string[] {
  const used = ({ scans_used }: { scans_used: number }) =>
    `used in ${scans_used} of ${poses} scans`;
  const lines: string[] = [];
  if (imu) {
    const { time_offset_s: offset, acceleration_unit: unit } = imu;
    const found = imu.scans_used && offset !== null;
    const learnt = found
      ? `; time offset ${(1000 * offset).toFixed(1)} ms; acceleration in ${unit}`
      : '';
    lines.push(`IMU            ${used(imu)}${learnt}`);
  }
  if (wheels) {
    lines.push(
      `Wheels         ${used(wheels)}${wheels.scale ? `; scale ${wheels.scale.toFixed(4)}` : ''}`,
    );
  }
  return lines;
}
