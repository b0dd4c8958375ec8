import { expect, it } from 'vitest';
import { kittiCity } from '../../../bench/accuracy/imuRows.js';
import { gapped } from '../../../bench/accuracy/inputs.js';
import { ourTrack } from '../../../bench/accuracy/tracks.js';
import { between } from '../../../src/geometry/pose.js';
import { norm } from '../../../src/geometry/vector.js';
import { dataPath, describeWithData } from '../../support/realData.js';

describeWithData('KITTI’s own IMU, at 10 Hz', () => {
  // The reference is too rough for this: it is half a metre off across the first gap.
  it('bridges gaps of 3 s in a bend as the missing scans would have', async () => {
    const input = await kittiCity(dataPath('.'));
    const { results: whole } = await ourTrack(input, false);
    const { results } = await ourTrack(gapped(input, 3, 30), true);
    const wholeAt = (result) => whole.find(({ stampNs }) => stampNs === result.stampNs).pose;
    for (const [k, result] of results.slice(1).entries()) {
      const step = between(results[k].pose, result.pose);
      const expected = between(wholeAt(results[k]), wholeAt(result));
      expect(norm(between(expected, step).translation)).toBeLessThan(0.15);
      expect(['tracking', 'degenerate']).toContain(result.state);
    }
  });
});
