import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { MapSample } from '../../src/evaluation/run/mapSample.js';
import { renderReport } from '../../src/evaluation/report/renderReport.js';
import { RunLog } from '../../src/evaluation/run/runLog.js';
import { identityPose } from '../../src/geometry/pose.js';
import { resolveParameters } from '../../src/odometry/parameters.js';
import { fastStart } from '../../src/simulation/scenarios.js';
import { chromiumPath, launchChromium, NO_CHROMIUM } from '../support/chromium.js';
import { runCliOk, scratchFolder } from '../support/cli.js';
import { readCloudFile, writeSimulatedFolder } from '../support/simulatedFolder.js';

const scratch = scratchFolder();
const MARKUP = `<img src=x>"'&amp;<!--`;
const skipped = !chromiumPath && !process.env.CI;
if (skipped) console.warn(`${NO_CHROMIUM} The report's tests are skipped.`);

describe.skipIf(skipped)('the report in Chromium', () => {
  let browser, page, summary;
  const faults = [];

  /** Opens a page, noting its errors and whatever else it tries to load. */
  async function open(file) {
    const opened = await browser.newPage({ viewport: { width: 1280, height: 1800 } });
    const url = pathToFileURL(file).href;
    opened.on('pageerror', (error) => faults.push(error.message));
    opened.on('console', (message) => faults.push(message.text()));
    opened.on('request', (request) => request.url() !== url && faults.push(request.url()));
    await opened.goto(url);
    return opened;
  }

  /** For each canvas, how many pixels have about the colour of a CSS variable, or any colour. */
  const countPixels = (on, selector, variable = '') =>
    on.locator(selector).evaluateAll(async (canvases, name) => {
      for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
      const hex = getComputedStyle(document.body).getPropertyValue(name).match(/\w\w/g) ?? [];
      return canvases.map((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const near = (at) => hex.every((h, k) => Math.abs(data[at + k] - parseInt(h, 16)) < 25);
        return data.filter((alpha, at) => at % 4 === 3 && alpha > 60 && near(at - 3)).length;
      });
    }, variable);

  beforeAll(async () => {
    browser = await launchChromium();
    const input = writeSimulatedFolder(fastStart({ seconds: 2 }), scratch(MARKUP));
    truncateSync(`${input}/12.pcd`, 100);
    await runCliOk(['run', input, '--out', scratch('out'), '--map', 'pcd']);
    summary = JSON.parse(readFileSync(scratch('out/summary.json'), 'utf8'));
    page = await open(scratch('out/report.html'));
  });
  afterAll(() => browser?.close());

  it('draws the map, both paths and the rejected scan', async () => {
    expect((await countPixels(page, '#cloud'))[0]).toBeGreaterThan(10_000);
    expect((await countPixels(page, '#path', '--estimate'))[0]).toBeGreaterThan(200);
    expect((await countPixels(page, '#path', '--rejected'))[0]).toBeGreaterThan(10);
    expect(await countPixels(page, '#states', '--rejected')).toEqual([1200 / 20]);
    const [ours, theirs] = await page.evaluate('[page.path.at(-1), page.reference.at(-1)]');
    expect(ours.x).toBeGreaterThan(45);
    expect(Math.hypot(ours.x - theirs[0], ours.y - theirs[1])).toBeLessThan(0.3);
  });

  it('puts the map’s points where the scans saw them', async () => {
    const drawn = await page.evaluate('[...unpackPoints(page.cloud).slice(-600)]');
    const map = await readCloudFile(scratch('out/map.pcd'));
    const beside = (at, k) => Math.hypot(map[k] - drawn[at], map[k + 1] - drawn[at + 1]) < 0.2;
    for (let at = 0; at < drawn.length; at += 30) {
      expect(map.some((_, k) => k % 3 === 0 && beside(at, k))).toBe(true);
    }
  });

  it('plots the errors of the summary and the times of scans.csv', async () => {
    const [errors, , , times] = await page.evaluate('plots.map((plot) => plot.data[1])');
    expect(Math.hypot(...errors) / Math.sqrt(19)).toBeCloseTo(summary.errors.ate_m, 3);
    const rows = readFileSync(scratch('out/scans.csv'), 'utf8').trim().split('\n').slice(1);
    expect(times).toEqual(rows.map((row) => expect.closeTo(Number(row.split(',')[6]), 1)));

    const drawn = async (kind) =>
      (await countPixels(page, '#charts canvas', kind)).map((count) => count > 150);
    expect(await drawn('--error')).toEqual([...Array(3).fill(true), ...Array(6).fill(false)]);
    expect(await drawn('--measure')).toEqual([...Array(3).fill(false), ...Array(6).fill(true)]);
  });

  it('follows the cursor in every plot and on the map, and zooms', async () => {
    const overlay = async () => (await countPixels(page, '#path'))[0];
    const before = await overlay();
    await page.locator('.u-over').first().hover();
    expect(await overlay()).toBeGreaterThan(before);
    const readouts = await page.locator('#charts .note').allTextContents();
    expect(readouts).toEqual(Array(9).fill(expect.stringMatching(/^scan (9|10): -?\d/)));

    const [short] = await countPixels(page, '#path', '--estimate');
    await page.click('#zoom-in');
    expect((await countPixels(page, '#path', '--estimate'))[0]).toBeGreaterThan(1.3 * short);
  });

  it('zooms every plot on a drag across one, and goes back on a double click', async () => {
    const ends = () => page.evaluate('plots.map(({ scales }) => Math.round(scales.x.max))');
    const plot = page.locator('.u-over').first();
    const { x, y, width } = await plot.boundingBox();
    await page.mouse.move(x + 5, y + 20);
    await page.mouse.down();
    await page.mouse.move(x + (width * 10) / 19, y + 20, { steps: 3 });
    await page.mouse.up();
    expect(await ends()).toEqual(Array(9).fill(10));
    await plot.dblclick();
    expect(await ends()).toEqual(Array(9).fill(19));
  });

  it('shows file names as text', async () => {
    expect(await page.textContent('h1')).toBe(MARKUP);
    expect(await page.title()).toContain(MARKUP);
    expect(await page.textContent('#warnings')).toContain(`${MARKUP}/12.pcd`);
    expect(await page.textContent('.verdict')).toBe('1 of 20 scans rejected');
    expect(await page.locator('img').count()).toBe(0);
  });

  it('shows topic and frame names as text, in a run of one scan without a reference', async () => {
    const name = `</script>${MARKUP}`;
    const log = new RunLog();
    const measures = { milliseconds: 1, message: '', notices: [], pose: identityPose() };
    log.add({ index: 0, state: 'initializing', stampNs: 0n, ...measures });
    const input = { ...summary.input, topic: name, frame: name };
    const pieces = renderReport({
      summary: { ...summary, input, scans: 1, states: log.states, errors: null },
      parameters: resolveParameters({ time_field: name }),
      samples: log.samples,
      mapSample: new MapSample(100),
    });
    writeFileSync(scratch('one.html'), pieces.join(''));
    const single = await open(scratch('one.html'));
    expect(await single.locator('header code').allTextContents()).toEqual([name, name]);
    expect(await countPixels(single, '#charts canvas')).toHaveLength(6);
    expect(await single.locator('img').count()).toBe(0);
  });

  it('loads nothing else and raises no error', () => {
    expect(faults.filter((fault) => !fault.includes('willReadFrequently'))).toEqual([]);
  });
});
