import { expect, it } from 'vitest';
import { identityPose, invert } from '../../../src/geometry/pose.js';
import { mapLink } from '../../../src/robot/frames/mapLink.js';
import { TransformTree } from '../../../src/robot/frames/transformTree.js';

const mapFromOdom = { stampNs: 5n, pose: { ...identityPose(), translation: [1, 2, 3] } };

function linkIn(links, inverted = false) {
  const tree = new TransformTree();
  for (const link of links) tree.add(...link.split('>'), mapFromOdom, true);
  return mapLink({ odom: 'odom', tree }, 'map', mapFromOdom, inverted);
}

it('puts the map above the odom frame, or below it where that is inverted', () => {
  expect(linkIn(['earth>map', 'odom>base']).transform).toEqual({
    parent: 'map',
    child: 'odom',
    ...mapFromOdom,
  });
  expect(linkIn(['base>odom'], true).transform).toEqual({
    parent: 'odom',
    child: 'map',
    stampNs: 5n,
    pose: invert(mapFromOdom.pose),
  });
});

it.each([
  ['map>odom', false, 'odom already has the parent map'],
  ['odom>map', false, 'map is in the tree already'],
  ['map>base', true, 'map is in the tree already'],
])('withholds the link beside another node’s %s', (link, inverted, cause) => {
  expect(linkIn([link], inverted)).toEqual({ conflict: expect.stringContaining(cause) });
});
