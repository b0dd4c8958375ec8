import path from 'node:path';
import { ODOMETRY_PARAMETERS, type OdometryParameters } from '../../odometry/parameters.js';
import type { ParameterSpec } from '../../odometry/parameterTable.js';
import { describePlacing, threeDigits } from '../describeErrors.js';
import type { Summary } from '../run/summary.js';
import { html, type Html } from './html.js';

export function titleOf({ input }: Summary): string {
  return path.basename(path.resolve(input.path));
}

export function headerSection(summary: Summary): Html {
  const { input, preset } = summary;
  const facts = Object.entries({ topic: input.topic, frame: input.frame, preset });
  const [state, verdict] = verdictOf(summary);
  return html`<header>
    <div>
      <p class="eyebrow">LiDAR odometry report</p>
      <h1>${titleOf(summary)}</h1>
      <p class="facts">
        <span>${input.format}</span>
        ${facts.map(([name, value]) => value && html`<span>${name} <code>${value}</code></span>`)}
      </p>
    </div>
    <p class="verdict"><i class="dot ${state}"></i>${verdict}</p>
  </header>`;
}

function verdictOf({ states, scans, ended }: Summary): [state: string, text: string] {
  if (ended !== 'complete') return ['degenerate', `Stopped early, after ${scans} scans`];
  for (const state of ['lost', 'rejected', 'dropped', 'degenerate'] as const) {
    if (states[state] > 0) return [state, `${states[state]} of ${scans} scans ${state}`];
  }
  if (states.tracking === 0) return ['initializing', 'Too few scans to track'];
  return ['tracking', 'Tracked throughout'];
}

export function figuresSection(summary: Summary): Html {
  const { scans, poses, distance_m, duration_s, timing, errors, localization } = summary;
  const figure = (label: string, value: number, unit: string, note: string) =>
    html`<div class="card figure">
      <dt>${label}</dt>
      <dd><b>${unit ? threeDigits(value) : value}</b> ${unit}</dd>
      <dd class="note">${note}</dd>
    </div>`;
  const length = (label: string, metres: number, note: string) =>
    metres < 1 ? figure(label, 100 * metres, 'cm', note) : figure(label, metres, 'm', note);
  const { drift_percent: drift = null, drift_deg_per_100m: turn = null } = errors ?? {};
  const figures = [
    length('Distance', distance_m, `in ${threeDigits(duration_s)} s of recording`),
    figure('Scans', scans, '', `${poses} with a pose`),
    figure('Time a scan', timing.mean_ms, 'ms', `slowest ${threeDigits(timing.max_ms)} ms`),
    localization && figure('In the map', localization.placed, '', describePlacing(localization)),
    errors && [
      length('ATE', errors.ate_m, `over ${errors.pairs} poses, aligned`),
      length('Error a frame', errors.frame_m, `and ${threeDigits(errors.frame_deg)}°`),
    ],
    !errors &&
      html`<div class="card figure">
        <dt>Errors</dt>
        <dd class="note">Not measured. Give the true poses with <code>--reference</code>.</dd>
      </div>`,
    drift !== null && figure('KITTI drift', drift, '%', `and ${threeDigits(turn!)}° per 100 m`),
  ];
  return html`<dl class="figures">${figures}</dl>`;
}

export function mapSection({ errors, localization }: Summary): Html {
  const savedMap = localization && localization.placed > 0 && path.basename(localization.map);
  return html`<section class="map" aria-label="The path over a top view of the map">
    <canvas id="cloud"></canvas><canvas id="path"></canvas>
    <p class="key">
      <span><i class="line estimate"></i>${savedMap ? `Placed in ${savedMap}` : 'Estimate'}</span>
      ${errors && !savedMap && html`<span><i class="line reference"></i>Reference</span>`}
      <span><i class="ramp"></i>Low to high</span>
    </p>
    <p class="tools">
      <button id="zoom-in" aria-label="Zoom in">+</button>
      <button id="zoom-out" aria-label="Zoom out">−</button>
      <button id="zoom-fit">Fit</button>
    </p>
    <p class="hint">Seen from above: x right, y up. Drag to move, Ctrl and scroll to zoom.</p>
  </section>`;
}

export function statesSection({ states }: Summary): Html {
  const counts = Object.entries(states).filter(([, count]) => count > 0);
  return html`<section class="card states">
    <h2>State by scan</h2>
    <p class="facts">
      ${counts.map(([state, n]) => html`<span><i class="dot ${state}"></i>${n} ${state}</span>`)}
    </p>
    <canvas id="states"></canvas>
  </section>`;
}

/** Nothing, without an IMU or wheels. */
export function sensorsSection(rows: [label: string, value: string][]): Html | false {
  const entries = rows.map(
    ([label, value]) =>
      html`<div>
        <dt>${label}</dt>
        <dd>${value}</dd>
      </div>`,
  );
  return (
    rows.length > 0 &&
    html`<section class="card" id="sensors">
      <h2>IMU and wheels <span class="note">as estimated at the last scan</span></h2>
      <dl class="settings">${entries}</dl>
    </section>`
  );
}

export function notesSection(summary: Summary, parameters: OdometryParameters): Html {
  const specs: Record<string, ParameterSpec> = ODOMETRY_PARAMETERS;
  const settings = Object.entries(parameters).map(([name, value]) => {
    const spec = specs[name];
    return html`<div class="${value === spec.default ? '' : 'changed'}" title="${spec.description}">
      <dt><code>${name}</code></dt>
      <dd>${value === '' ? '–' : String(value)} ${'unit' in spec && spec.unit}</dd>
    </div>`;
  });
  const warnings = summary.warnings.map((warning) => html`<li>${warning}</li>`);
  return html`<div class="notes">
    <section class="card">
      <h2>Warnings</h2>
      <ul id="warnings">
        ${warnings}
      </ul>
      ${warnings.length === 0 && html`<p class="note">None.</p>`}
    </section>
    <section class="card">
      <h2>Settings <span class="note">bold where not the default</span></h2>
      <dl class="settings">${settings}</dl>
    </section>
  </div>`;
}

export function footerSection({ input, errors, software_version }: Summary, span: number): Html {
  return html`<footer>
    Made by sylvester-odometry ${software_version} from <code>${input.path}</code>.
    ${errors && html`Errors are measured against ${errors.reference}.`}
    ${span > 1 && `Each plotted point is the worst of ${span} scans; scans.csv has them all.`}
  </footer>`;
}
