// Runs in the browser: see `script` in renderReport.ts.
import type { PageData } from '../pageData.js';
import type { CloudPainter, View } from './cloud.js';

/** Draws the map and lets the reader move it. Returns a function that marks a scan's place. */
export function showMap(page: PageData, cloud: CloudPainter): (scan?: number) => void {
  const [below, above] = document.querySelectorAll<HTMLCanvasElement>('.map canvas');
  const corners = [...cloud.corners, ...page.reference, ...page.path.map(({ x, y }) => [x, y])];
  let view: View;
  let frame = 0;

  function show(next: View): void {
    view = next;
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => {
      cloud.paint(below, view);
      drawOverlay(above, page, view);
    });
  }
  /** Keeps the place at (right, down), in pixels from the centre, where it is. */
  function zoom(factor: number, right = 0, down = 0): void {
    const shift = (1 - 1 / factor) / view.scale;
    show({ x: view.x + right * shift, y: view.y - down * shift, scale: view.scale * factor });
  }
  function fit(): void {
    const { clientWidth: width, clientHeight: height } = above;
    if (width * height === 0) return;
    Object.assign(below, { width, height });
    Object.assign(above, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    show(fittedView(corners, width, height));
  }

  above.onpointerdown = ({ pointerId }) => above.setPointerCapture(pointerId);
  above.onpointermove = ({ buttons, movementX, movementY }) => {
    const { x, y, scale } = view;
    if (buttons === 1) show({ x: x - movementX / scale, y: y + movementY / scale, scale });
  };
  above.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const factor = 1.01 ** -Math.max(-25, Math.min(25, event.deltaY));
    zoom(factor, event.offsetX - above.clientWidth / 2, event.offsetY - above.clientHeight / 2);
  };
  document.getElementById('zoom-in')!.onclick = () => zoom(1.6);
  document.getElementById('zoom-out')!.onclick = () => zoom(1 / 1.6);
  document.getElementById('zoom-fit')!.onclick = fit;
  fit();
  new ResizeObserver(fit).observe(above);
  return (scan) => drawOverlay(above, page, view, scan);
}

export function fittedView(points: number[][], width: number, height: number): View {
  const [[left, right], [bottom, top]] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const scale = 0.9 * Math.min(width / (right - left || 1), height / (top - bottom || 1));
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
}

/** The paths, the scans that did not track, the scale, and a marked scan. */
export function drawOverlay(canvas: HTMLCanvasElement, page: PageData, view: View, mark?: number) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = canvas.getContext('2d')!;
  const style = getComputedStyle(canvas);
  const colour = (name: string) => style.getPropertyValue(`--${name}`);
  const toPixel = (x: number, y: number): [number, number] => [
    width / 2 + (x - view.x) * view.scale,
    height / 2 - (y - view.y) * view.scale,
  ];
  function line(pixels: number[][], name: string, lineWidth: number, dash: number[] = []): void {
    Object.assign(context, { strokeStyle: colour(name), lineWidth, lineJoin: 'round' });
    context.setLineDash(dash);
    context.beginPath();
    for (const [x, y] of pixels) context.lineTo(x, y);
    context.stroke();
  }
  function label(text: string, x: number, y: number): void {
    Object.assign(context, { fillStyle: 'white', strokeStyle: colour('night'), lineWidth: 4 });
    context.font = `600 12px ${style.fontFamily}`;
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
  function dot({ x, y }: { x: number; y: number }, name: string, text?: string): void {
    const [column, row] = toPixel(x, y);
    Object.assign(context, { fillStyle: colour(name), strokeStyle: 'white', lineWidth: 2 });
    context.beginPath();
    context.arc(column, row, text ? 5 : 3, 0, 2 * Math.PI);
    context.fill();
    if (!text) return;
    context.stroke();
    label(text, column + 9, row + (text === 'start' ? 18 : -10));
  }

  context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
  context.clearRect(0, 0, width, height);
  const estimate = page.path.map(({ x, y }) => toPixel(x, y));
  const reference = page.reference.map(([x, y]) => toPixel(x, y));
  line(estimate, 'night', 6);
  line(estimate, 'estimate', 3.5);
  line(reference, 'reference', 1.2, [5, 5]);

  const longest = 160 / view.scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const metres = decade * ([5, 2].find((digit) => digit * decade <= longest) ?? 1);
  const end = 24 + metres * view.scale;
  context.fillStyle = `${colour('night')}c0`;
  context.fillRect(12, height - 46, end, 34);
  // prettier-ignore
  line([[24, height - 27], [24, height - 22], [end, height - 22], [end, height - 27]], 'reference', 1.5);
  label(`${Number(metres.toPrecision(1))} m`, 30, height - 29);

  for (const place of page.path) if (place.state !== 'tracking') dot(place, place.state);
  dot(page.path[0], 'night', 'start');
  dot(page.path.at(-1)!, 'estimate', 'end');
  const marked = page.path.find(({ scan }) => scan >= (mark ?? Infinity));
  if (marked) dot(marked, marked.state, `scan ${marked.scan}, ${marked.state}`);
}
