import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface ScratchFolder {
  path: string;
  /** Removes the names at once. Open files live on without them, so no crash leaves any behind. */
  remove(): void;
}

export function makeScratchFolder(): ScratchFolder {
  const path = mkdtempSync(join(tmpdir(), 'sylvester-odometry-'));
  return { path, remove: () => rmSync(path, { recursive: true, force: true }) };
}
