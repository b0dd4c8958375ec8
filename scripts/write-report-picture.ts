// Remakes docs/images/report.png from the simulated street. Build first, and run it on an idle
// machine: the picture shows the time a scan.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { street } from '../src/simulation/scenarios.js';
import { launchChromium } from '../test/support/chromium.js';
import { pythonWith } from '../test/support/python.js';
import { writeSimulatedFolder } from '../test/support/simulatedFolder.js';

const inProject = (file: string) => fileURLToPath(new URL(`../${file}`, import.meta.url));

/** 256 colours halve the file. Pillow comes with evo. */
const TO_PALETTE = `import sys
from PIL import Image
Image.open(sys.argv[1]).convert("RGB").quantize(256, Image.MAXCOVERAGE, 3, dither=0).save(sys.argv[1], optimize=True)`;

const browser = await launchChromium();
const scratch = mkdtempSync(path.join(tmpdir(), 'sylvester-picture-'));
try {
  writeSimulatedFolder(street(), path.join(scratch, 'simulated-street'));
  const command = [inProject('dist/cli/main.js'), 'run', 'simulated-street', '--out', 'results'];
  execFileSync(process.execPath, command, { cwd: scratch, stdio: 'inherit' });

  const page = await browser.newPage({ viewport: { width: 1200, height: 1400 } });
  await page.goto(pathToFileURL(path.join(scratch, 'results', 'report.html')).href);
  await page.evaluate('new Promise(requestAnimationFrame)');
  const firstChart = await page.locator('#charts .card').first().boundingBox();
  const clip = { x: 0, y: 0, width: 1200, height: firstChart!.y + firstChart!.height + 12 };
  const picture = inProject('docs/images/report.png');
  await page.screenshot({ path: picture, clip });
  await (await pythonWith('tests')).run('python', ['-c', TO_PALETTE, picture]);
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true });
}
