import { init } from 'echarts';

export interface Panel {
  title: string;
  xLabel: string;
  x: number[];
  /** A series may have its own `x`. */
  series: { name: string; values: number[]; x?: number[] }[];
  logX?: boolean;
  logY?: boolean;
}

const [WIDTH, HEIGHT] = [400, 270];
const LEGEND_HEIGHT = 34;
/** Okabe and Ito's colours, which the colour-blind tell apart too. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00'];
const SYMBOLS = ['circle', 'rect', 'diamond', 'triangle', 'roundRect'];

/** Line charts, two abreast under one legend, as an SVG file. */
export function plot(panels: Panel[]): string {
  const width = 2 * WIDTH;
  const height = LEGEND_HEIGHT + HEIGHT * Math.ceil(panels.length / 2);
  const left = (k: number) => WIDTH * (k % 2) + 62;
  const top = (k: number) => LEGEND_HEIGHT + HEIGHT * (k >> 1);
  const formatter = (value: number) =>
    value > 0 && value < 1e-4 ? value.toExponential(0) : String(value);

  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  chart.setOption({
    animation: false,
    backgroundColor: 'white',
    color: COLOURS,
    legend: { top: 8, itemGap: 24 },
    title: panels.map(({ title }, k) => ({
      text: title,
      left: left(k) - 5,
      top: top(k),
      textStyle: { fontSize: 13 },
    })),
    grid: panels.map((_, k) => ({
      left: left(k),
      top: top(k) + 32,
      width: (panels.length > 1 ? WIDTH : width) - 84,
      height: HEIGHT - 82,
    })),
    xAxis: panels.map(({ x, xLabel, logX }, gridIndex) => ({
      gridIndex,
      type: logX ? 'log' : 'value',
      ...(logX && x.length > 0 && { min: 'dataMin', max: 'dataMax' }),
      name: xLabel,
      nameLocation: 'middle',
      nameGap: 26,
      axisLine: { onZero: false },
    })),
    yAxis: panels.map(({ logY }, gridIndex) => ({
      gridIndex,
      type: logY ? 'log' : 'value',
      axisLabel: { formatter },
    })),
    series: panels.flatMap(({ x, series }, k) =>
      series.map(({ name, values, x: own = x }, order) => ({
        type: 'line',
        name,
        xAxisIndex: k,
        yAxisIndex: k,
        data: values.map((value, i) => [own[i], value]),
        // Methods often agree exactly; smaller marks on top keep those beneath in view.
        symbol: SYMBOLS[order],
        symbolSize: x.length > 20 ? 0 : 11 - 1.5 * order,
        lineStyle: { width: 1.5 },
      })),
    ),
  });
  const svg = chart.renderToSVGString();
  chart.dispose();
  return `${svg}\n`;
}
