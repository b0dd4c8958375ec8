import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { expect, it, vi } from 'vitest';
import { define } from '../../src/cli/run.js';
import { openRecording } from '../../src/formats/openRecording.js';
import { readTrajectory } from '../../src/formats/text/trajectory.js';
import { smallRoom } from '../../src/simulation/scenarios.js';
import { simulatedRecording } from '../../src/simulation/simulatedRecording.js';
import { scratchFolder } from '../support/cli.js';

vi.mock('../../src/formats/openRecording.js');
const scratch = scratchFolder();

it('keeps the poses when the disk fails midway, and then fails', async () => {
  const recording = simulatedRecording(smallRoom({ seconds: 0.5 }));
  async function* clouds() {
    yield* recording.clouds();
    throw new Error('EIO: i/o error, read');
  }
  vi.mocked(openRecording).mockResolvedValue({ ...recording, clouds });
  for (const stream of ['log', 'error']) vi.spyOn(console, stream).mockImplementation(() => {});

  const command = new Command();
  define(command);
  const running = command.parseAsync(['input', '--out', scratch()], { from: 'user' });
  await expect(running).rejects.toThrow('EIO');
  expect(readTrajectory(scratch('poses.tum')).poses).toHaveLength(5);
  const summary = JSON.parse(readFileSync(scratch('summary.json'), 'utf8'));
  expect(summary).toMatchObject({ ended: 'failed', poses: 5, errors: { pairs: 5 } });
});
