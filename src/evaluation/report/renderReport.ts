import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { OdometryParameters } from '../../odometry/parameters.js';
import type { MapSample } from '../run/mapSample.js';
import type { MapPicture } from '../run/runInMap.js';
import type { ScanSample } from '../run/runLog.js';
import type { Summary } from '../run/summary.js';
import type { ThinnedSeries } from '../run/thinnedSeries.js';
import { html, Html } from './html.js';
import * as charts from './page/charts.js';
import * as cloud from './page/cloud.js';
import * as map from './page/map.js';
import * as data from './pageData.js';
import * as sections from './sections.js';
import { STYLE } from './style.js';

export interface ReportContent {
  summary: Summary;
  parameters: OdometryParameters;
  samples: ThinnedSeries<ScanSample>;
  mapSample: MapSample;
  comparison?: data.ScanComparison;
  sensors?: [label: string, value: string][];
  savedMap?: MapPicture;
}

/** The page may load nothing, and may run only what it brings. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'";

/** report.html, in pieces to write one after another. The browser does all the drawing. */
export function renderReport(content: ReportContent): string[] {
  const { summary, parameters, samples, comparison, savedMap } = content;
  const { base64, ...packing } = data.packCloud(savedMap?.cloud ?? content.mapSample);
  const page: data.PageData = {
    scanCount: summary.scans,
    path: data.pathOf(samples.items),
    placed: savedMap?.path,
    reference: comparison && !savedMap ? data.referencePath(comparison) : [],
    charts: [
      ...(comparison ? data.errorCharts(comparison) : []),
      ...data.measureCharts(samples.items),
    ],
    cloud: packing,
  };
  const body = [
    sections.headerSection(summary),
    html`<div class="overview">
      ${sections.figuresSection(summary)}${sections.mapSection(summary)}
    </div>`,
    sections.statesSection(summary),
    html`<div id="charts"></div>`,
    sections.sensorsSection(content.sensors ?? []),
    sections.notesSection(summary, parameters),
    sections.footerSection(summary, samples.span),
  ];
  const style = new Html(`<style>${uPlotFile('uPlot.min.css')}${STYLE}</style>`);
  const { markup } = html`<!doctype html>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${POLICY}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>${sections.titleOf(summary)} · LiDAR odometry report</title>
    ${style} ${body}`;
  return [
    `${markup}\n<script id="points" type="application/octet-stream">`,
    base64,
    `</script>\n<script>${uPlotFile('uPlot.iife.min.js')}</script>\n<script>${script(page)}</script>\n`,
  ];
}

/** The modules in page/ are copied in as source, so each exports only functions and imports only types. */
function script(page: data.PageData): string {
  const functions = [charts, cloud, map].flatMap((module) => Object.values(module).map(String));
  return `${functions.join('\n')}
const page = ${JSON.stringify(page)};
const markScan = ${map.showMap.name}({ ...page, path: page.placed ?? page.path }, ${cloud.cloudPainter.name}(page.cloud));
const plots = ${charts.showCharts.name}(page, uPlot, markScan);`;
}

function uPlotFile(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/dist/${name}`), 'utf8');
}
