// Runs in the browser: see `script` in renderReport.ts.
import type { PackedCloud } from '../pageData.js';

/** The point of the map at the canvas's centre, and CSS pixels a metre. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

export interface CloudPainter {
  /** Two corners, [x, y], of the box that holds most points. */
  corners: number[][];
  paint(canvas: HTMLCanvasElement, view: View): void;
}

export function cloudPainter(cloud: PackedCloud): CloudPainter {
  const xyz = unpackPoints(cloud);
  const axes = [0, 1, 2].map((axis) => xyz.filter((_, k) => k % 21 === axis).sort());
  const [least, most] = [0.02, 0.98].map((share) => axes.map((sorted) => quantile(sorted, share)));
  const palette = heightPalette();

  /** Upright surfaces pile their points into few pixels, so density alone draws a floor plan. */
  function paint(canvas: HTMLCanvasElement, view: View): void {
    const { counts, heights } = binPoints(xyz, canvas, view);
    const dense = quantile(counts.filter((count) => count > 0).sort(), 0.97) + 1;
    const image = new ImageData(canvas.width, canvas.height);
    counts.forEach((count, pixel) => {
      if (count === 0) return;
      const level = (heights[pixel] / count - least[2]) / (most[2] - least[2] || 1);
      image.data.set(palette[Math.max(0, Math.min(255, Math.round(255 * level)))], 4 * pixel);
      image.data[4 * pixel + 3] = 80 + (175 * Math.log(count)) / Math.log(dense);
    });
    canvas.getContext('2d')!.putImageData(image, 0, 0);
  }
  return { corners: [least, most], paint };
}

/** x and y in the odom frame, and the height above the sensor, so that hills keep their colours. */
export function unpackPoints({ unit, views }: PackedCloud): Float32Array {
  const text = atob(document.getElementById('points')!.textContent);
  const packed = new Int16Array(
    new Uint8Array(text.length).map((_, k) => text.charCodeAt(k)).buffer,
  );
  const xyz = new Float32Array(packed.length);
  let at = 0;
  for (const { count, rotation: r, x, y } of views) {
    for (const end = at + 3 * count; at < end; at += 3) {
      const [a, b, c] = [unit * packed[at], unit * packed[at + 1], unit * packed[at + 2]];
      xyz[at] = r[0] * a + r[1] * b + r[2] * c + x;
      xyz[at + 1] = r[3] * a + r[4] * b + r[5] * c + y;
      xyz[at + 2] = r[6] * a + r[7] * b + r[8] * c;
    }
  }
  return xyz;
}

/** For each pixel, how many points fall on it and the sum of their heights. */
export function binPoints(xyz: Float32Array, canvas: HTMLCanvasElement, view: View) {
  const { width, height, clientWidth } = canvas;
  const scale = (view.scale * width) / clientWidth;
  const counts = new Float32Array(width * height);
  const heights = new Float32Array(width * height);
  for (let at = 0; at < xyz.length; at += 3) {
    const column = Math.floor(width / 2 + (xyz[at] - view.x) * scale);
    const row = Math.floor(height / 2 - (xyz[at + 1] - view.y) * scale);
    if (column < 0 || column >= width || row < 0 || row >= height) continue;
    counts[row * width + column]++;
    heights[row * width + column] += xyz[at + 2];
  }
  return { counts, heights };
}

export function quantile(sorted: Float32Array, share: number): number {
  return sorted[Math.floor(share * sorted.length)] ?? 0;
}

/** 256 colours, as [r, g, b], from the gradient in the map's key. */
export function heightPalette(): number[][] {
  const { backgroundImage } = getComputedStyle(document.querySelector('.ramp')!);
  const stops = [...backgroundImage.matchAll(/(\d+), (\d+), (\d+)/g)].map((rgb) =>
    rgb.slice(1).map(Number),
  );
  return Array.from({ length: 256 }, (_, level) => {
    const position = (level / 256) * (stops.length - 1);
    const [from, to] = stops.slice(Math.floor(position));
    return from.map((channel, k) => channel + (to[k] - channel) * (position % 1));
  });
}
