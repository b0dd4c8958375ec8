// Runs in the browser: see `script` in renderReport.ts.
import type uPlot from 'uplot';
import type { Chart, PageData } from '../pageData.js';

type MarkScan = (scan?: number) => void;

/** Draws the strip of states and a plot for each chart. The plots share a cursor and a zoom. */
export function showCharts(page: PageData, Plot: typeof uPlot, markScan: MarkScan): uPlot[] {
  drawStates(document.querySelector('#states')!, page, markScan);
  return page.charts.map((chart) => {
    const card = append(document.getElementById('charts')!, 'section', 'card');
    const heading = append(card, 'h2');
    append(heading, 'span').textContent = chart.title;
    const readout = append(heading, 'span', 'note');
    const holder = append(card, 'div');
    const size = () => ({ width: holder.clientWidth, height: 150 });
    function setCursor({ cursor: { idx } }: uPlot): void {
      readout.textContent = describeValue(chart, idx ?? undefined);
      if (holder.matches(':hover') || typeof idx !== 'number') markScan(chart.scans[idx ?? -1]);
    }
    readout.textContent = describeValue(chart);
    const options = { ...plotOptions(chart, page), ...size(), hooks: { setCursor: [setCursor] } };
    const plot = new Plot(options, [chart.scans, chart.values], holder);
    new ResizeObserver(() => plot.setSize(size())).observe(holder);
    return plot;
  });
}

export function plotOptions(chart: Chart, page: PageData): Omit<uPlot.Options, 'width' | 'height'> {
  const stroke = cssColour(chart.kind);
  const axis: uPlot.Axis = {
    stroke: cssColour('muted'),
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: cssColour('rule'), width: 1 },
    ticks: { show: false },
  };
  const wholeSteps = [0, 1, 2, 3, 4, 5, 6].flatMap((power) =>
    [1, 2, 5].map((n) => n * 10 ** power),
  );
  return {
    legend: { show: false },
    padding: [12, 10, 0, 0],
    cursor: { y: false, sync: { key: 'scans' } },
    scales: {
      x: { time: false, min: 0, max: Math.max(1, page.scanCount - 1) },
      y: { range: { min: { soft: 0, mode: 1, pad: 0.1 }, max: { soft: 0, mode: 1, pad: 0.1 } } },
    },
    axes: [
      { ...axis, size: 26, incrs: wholeSteps, grid: { show: false } },
      { ...axis, size: 48, space: 28, values: (_, ticks) => ticks.map(String) },
    ],
    series: [
      {},
      { stroke, fill: `${stroke}14`, width: 1.4, points: { show: page.scanCount < 30 } },
    ],
  };
}

/** The value under the cursor; without a cursor, the unit. */
export function describeValue({ scans, values, unit }: Chart, index?: number): string {
  if (index === undefined) return unit ? `${unit}, by scan` : 'by scan';
  const value = values[index];
  if (value === null) return `scan ${scans[index]}: none`;
  return `scan ${scans[index]}: ${value < 100 ? value.toPrecision(3) : Math.round(value)} ${unit}`;
}

export function drawStates(canvas: HTMLCanvasElement, page: PageData, markScan: MarkScan): void {
  Object.assign(canvas, { width: 1200, height: 1 });
  const context = canvas.getContext('2d')!;
  const perScan = canvas.width / page.scanCount;
  context.fillStyle = cssColour('tracking');
  context.fillRect(0, 0, canvas.width, 1);
  for (const { scan, state } of page.path.filter(({ state }) => state !== 'tracking')) {
    context.fillStyle = cssColour(state);
    context.fillRect(Math.floor(scan * perScan), 0, Math.max(2, Math.ceil(perScan)), 1);
  }
  canvas.onpointermove = ({ offsetX }) =>
    markScan(Math.floor((offsetX / canvas.clientWidth) * page.scanCount));
  canvas.onpointerleave = () => markScan();
}

export function cssColour(name: string): string {
  return getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
}

export function append(parent: HTMLElement, tag: string, className = ''): HTMLElement {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}
