import { readdirSync } from 'node:fs';
import path from 'node:path';
import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

const root = path.join(import.meta.dirname, '..');
/** About a dozen: as many names as a reader takes in at a glance. */
const MAX_FILES = 13;

it('has no folder in src with more than about a dozen files side by side', () => {
  const entries = readdirSync(path.join(root, 'src'), { recursive: true, withFileTypes: true });
  const counts = {};
  for (const { parentPath } of entries.filter((entry) => entry.isFile())) {
    const folder = path.relative(root, parentPath);
    counts[folder] = (counts[folder] ?? 0) + 1;
  }
  expect(counts['src/geometry']).toBeGreaterThan(0);
  expect(Object.entries(counts).filter(([, count]) => count > MAX_FILES)).toEqual([]);
});

const linter = new ESLint({ cwd: root });

it.each([
  ['odometry/map', '../../localization/mapIndex.js', false],
  ['localization', '../formats/limits.js', false],
  ['localization', '../odometry/odometry.js', true],
  ['formats', '../robot/robot.js', false],
  ['robot/frames', '../../ros/rcl/messages.js', false],
  ['robot', 'rclnodejs', false],
  ['robot', 'node:worker_threads', false],
  ['robot', '../formats/limits.js', true],
  ['evaluation', '../robot/robot.js', true],
  ['odometry/map', '../kernel/generated/wasm.js', false],
  ['odometry/kernel', './generated/wasm.js', true],
  ['odometry/kernel', '../../formats/limits.js', false],
  ['solver/pnp', '../closedForm/generated/wasm.js', false],
])('lints an import in %s of %s as allowed: %s', async (folder, source, allowed) => {
  // As JavaScript, which spares the rules that need types and a file on disk.
  const filePath = path.join(root, 'src', folder, 'probe.js');
  const [{ messages }] = await linter.lintText(`import '${source}';\n`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(allowed ? [] : ['no-restricted-imports']);
});
