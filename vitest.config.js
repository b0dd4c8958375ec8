import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** These track long sequences. One that started last would leave the other core idle. */
const SLOW = /test\/(odometry|localization)\/|demo\.test/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const isSlow = ({ moduleId }) => SLOW.test(moduleId);
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // The node's tests spend much of their time waiting, so three workers keep two cores busy.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    globalSetup: 'test/support/globalSetup.ts',
    // A guard against hangs, far above what any test needs. No test measures speed.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
