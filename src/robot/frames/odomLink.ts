import { compose, invert, type StampedPose } from '../../geometry/pose.js';
import type { RobotFrames } from './robotFrames.js';
import type { Link, Transform } from './transformTree.js';

export type OdomLink =
  { transform: Transform; conflict?: undefined } | { transform?: undefined; conflict: string };

const INVERT = 'choose another odom_frame and set invert_tf to true';

/**
 * The transform that puts the base's pose on TF, or why none can. In tf2 a single message that
 * gives a frame a second parent cuts that frame off its first, so none is ever made.
 */
export function odomLink(
  frames: RobotFrames,
  base: string,
  odomFromBase: StampedPose,
  inverted: boolean,
): OdomLink {
  const link = (inverted ? linkBelowBase : linkAboveRoot)(frames, base, odomFromBase);
  if (typeof link !== 'string') return { transform: link };
  return { conflict: `the pose is withheld from /tf, since ${link}, or set publish_tf to false` };
}

/** The base may hang from a root by static links: the root then takes its place as the child. */
function linkAboveRoot({ odom, tree }: RobotFrames, base: string, { stampNs, pose }: StampedPose) {
  const above = tree.linksAbove(base);
  const fromOdom = above.find(({ parent }) => parent === odom);
  if (fromOdom) return `${alsoPublished(fromOdom)}: ${INVERT}`;
  const root = above.at(-1)?.parent ?? base;
  const moving = above.find(({ isStatic }) => !isStatic);
  if (moving) {
    const remedy = `if that is a joint of the robot, set base_frame to the robot's root`;
    return `${secondParent(moving)}: ${remedy}; otherwise set invert_tf to true`;
  }
  if (above.some(({ child }) => child === root))
    return `the frames above ${base} form a loop: mend it`;
  if (tree.linksAbove(odom).some(({ parent }) => parent === root)) {
    return `${odom} hangs below ${root}, and TF allows no loop: choose another odom_frame`;
  }
  const baseFromRoot = tree.lookup(base, root, stampNs).pose!;
  return { parent: odom, child: root, stampNs, pose: compose(pose, baseFromRoot) };
}

function linkBelowBase({ odom, tree }: RobotFrames, base: string, { stampNs, pose }: StampedPose) {
  const [taken] = tree.linksAbove(odom);
  if (taken) {
    const cause = taken.parent === base ? alsoPublished(taken) : secondParent(taken);
    return `${cause}: choose another odom_frame`;
  }
  if (tree.linksAbove(base).some(({ parent }) => parent === odom)) {
    return `${base} hangs below ${odom}, and TF allows no loop: choose another odom_frame`;
  }
  return { parent: base, child: odom, stampNs, pose: invert(pose) };
}

const alsoPublished = ({ parent, child }: Link) =>
  `another node also publishes the transform from ${parent} to ${child}`;

const secondParent = ({ parent, child }: Link) =>
  `${child} already has the parent ${parent}, and TF allows only one`;
