import { beforeAll, expect, test } from 'vitest';
import { trajectoryErrors } from '../../src/evaluation/metrics.js';
import { PRESETS } from '../../src/odometry/parameters.js';
import { describeWithData } from '../support/realData.js';
import { expectTracked, loadScans, posesOf, track } from '../support/tracking.js';

describeWithData('KITTI sequence 01', () => {
  let kitti;
  beforeAll(async () => void (kitti = await loadScans('kitti-odometry')));

  function errors(pick, parameters = {}) {
    const results = track(kitti.scans.filter(pick), { ...PRESETS.kitti, ...parameters });
    expectTracked(results);
    return trajectoryErrors(posesOf(results), kitti.reference.filter(pick));
  }

  test('every scan', () => {
    const { ate, frame } = errors(() => true);
    expect(ate).toBeLessThanOrEqual(0.085);
    expect(frame.degrees).toBeLessThanOrEqual(0.06);
    expect(frame.metres).toBeLessThanOrEqual(0.03);
  });

  test.each([
    [3, 0],
    [3, 1],
    [4, 0],
    [4, 2],
  ])('one scan in %i, from scan %i', (step, first) => {
    expect(errors((_, i) => i % step === first).ate).toBeLessThanOrEqual(0.15);
  });

  test('a first step of 7 scans is found, wherever it starts', () => {
    for (let first = 0; first < 70; first += 10) {
      expect(errors((_, i) => i === first || i === first + 7).frame.metres).toBeLessThan(0.3);
    }
  });

  test('scan_to_scan', () => {
    const { frame } = errors(() => true, { mode: 'scan_to_scan' });
    expect(frame.degrees).toBeLessThanOrEqual(0.07);
    expect(frame.metres).toBeLessThanOrEqual(0.03);
  });
});

describeWithData('other real sequences', () => {
  test.each([
    ['the defaults', {}],
    ['the indoor preset', PRESETS.indoor],
  ])('handheld at 2 Hz, with %s', async (_, parameters) => {
    const { scans, reference } = await loadScans('handheld-2hz');
    const results = track(scans, parameters);
    expectTracked(results);
    expect(trajectoryErrors(posesOf(results), reference).ate).toBeLessThanOrEqual(0.1);
  });

  test('a drive through town, forwards against backwards', async () => {
    const { scans } = await loadScans('kitti-city');
    const reversed = scans.map(({ stampNs }, i) => ({ ...scans.at(-1 - i), stampNs }));
    const { frame } = trajectoryErrors(
      posesOf(track(scans, PRESETS.kitti)),
      posesOf(track(reversed, PRESETS.kitti)).reverse(),
    );
    expect(frame.degrees).toBeLessThanOrEqual(0.016);
    expect(frame.metres).toBeLessThanOrEqual(0.008);
  });
});
