/** No cloud is this long on its way, and none comes from this far in the future. */
const MAX_SKEW_SECONDS = 1;
/** A stall delays a few clouds by as much; another clock does it to all of them. */
const CLOUDS_TO_CONVINCE = 5;
/** Three years. A clock short of this counts from switching on, and not from the epoch. */
const EPOCH_CLOCK_NS = 10n ** 17n;

const DRIVER_SETTINGS =
  'Ouster timestamp_mode: TIME_FROM_ROS_TIME, Hesai use_timestamp_type: 1, ' +
  'RoboSense use_lidar_clock: false';

/** Notices clouds that are stamped by another clock than ROS's. */
export class ClockWatch {
  private skewedClouds = 0;
  private last = { stampNs: 0n, lagSeconds: 0 };

  compare(stampNs: bigint, arrivalNs: bigint): void {
    // Zero is no time: the cloud is unstamped, or /clock has not been heard yet.
    if (stampNs === 0n || arrivalNs === 0n) return;
    const lagSeconds = Number(arrivalNs - stampNs) / 1e9;
    this.skewedClouds = Math.abs(lagSeconds) > MAX_SKEW_SECONDS ? this.skewedClouds + 1 : 0;
    this.last = { stampNs, lagSeconds };
  }

  /** The clock and the remedy, while the stamps are not in ROS time. */
  fault(): string | undefined {
    if (this.skewedClouds < CLOUDS_TO_CONVINCE) return undefined;
    const { stampNs, lagSeconds } = this.last;
    const skew = `${Math.abs(lagSeconds).toFixed(1)} s ${lagSeconds > 0 ? 'behind' : 'ahead of'}`;
    const origin = stampNs < EPOCH_CLOCK_NS ? ', which counts from switching on' : '';
    return (
      `the clouds' stamps are ${skew} ROS time, as by the sensor's own clock${origin}: ` +
      `set restamp to true, or have the driver use the host's clock (${DRIVER_SETTINGS}); ` +
      'for a bag or a simulator, set use_sim_time'
    );
  }
}
