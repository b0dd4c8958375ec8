/** After this many clouds in a row from another frame, the first sensor counts as gone. */
const STRANGERS_BEFORE_SWITCH = 5;

export type Verdict = { kind: 'admit' } | { kind: 'switch' } | { kind: 'refuse'; cause: string };

/** A map is made of one sensor's clouds. This decides, by its frame, whether a cloud may join. */
export class Admission {
  /** The frame of the clouds in the map or on their way there. */
  sensor?: string;
  private strangers = 0;

  /** `switch`: the cloud is admitted, but to a new map. */
  judge(frame: string): Verdict {
    const isStranger = frame !== (this.sensor ?? frame);
    this.strangers = isStranger ? this.strangers + 1 : 0;
    if (!isStranger) return { kind: 'admit' };
    if (this.strangers >= STRANGERS_BEFORE_SWITCH) return { kind: 'switch' };
    const cause = `the cloud is in ${frame}, but the map is made of clouds in ${this.sensor}`;
    return { kind: 'refuse', cause };
  }

  forget(): void {
    this.sensor = undefined;
    this.strangers = 0;
  }
}

/** Such a cloud has the robot's motion taken out of it already, so it would seem to stand still. */
export function describeCloudInOdom(odom: string): string {
  return `the cloud is in the odom frame, ${odom}; it must be in a frame that moves with the sensor`;
}
