import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: 2,
    globalSetup: 'test/support/globalSetup.ts',
    // A guard against hangs, far above what any test needs. No test measures speed.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
