import { invert, type StampedPose } from '../../geometry/pose.js';
import type { OdomLink } from './odomLink.js';
import type { RobotFrames } from './robotFrames.js';

/**
 * The transform that joins the map to the odom frame, or why none can. Where the odom frame hangs
 * below the base, the map hangs below the odom frame.
 */
export function mapLink(
  { odom, tree }: RobotFrames,
  map: string,
  { stampNs, pose }: StampedPose,
  inverted: boolean,
): OdomLink {
  const [parent, child] = inverted ? [odom, map] : [map, odom];
  const [taken] = tree.linksAbove(child);
  const isJoined = tree.linksAbove(parent).some((link) => link.parent === child);
  // With an inverted pose, a map that is the root above the base would close a loop.
  const isRoot = inverted && tree.hasChildren(map);
  if (!taken && !isJoined && !isRoot) {
    return { transform: { parent, child, stampNs, pose: inverted ? invert(pose) : pose } };
  }
  const cause = taken
    ? `${child} already has the parent ${taken.parent}`
    : `${map} is in the tree already`;
  const remedy = `stop the node that publishes that, choose another ${taken && !inverted ? 'odom_frame' : 'map_frame'}`;
  return {
    conflict: `the map is withheld from /tf, since ${cause}: ${remedy}, or set publish_map_tf to false`,
  };
}
