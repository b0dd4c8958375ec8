const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** A copy of at most `count` x, y, z triples, evenly spread, and in step with no sensor's rings. */
export function sampleOf(points: Float32Array, count: number): Float32Array {
  const stride = points.length / 3 / count;
  if (stride <= 1) return points.slice();
  const sample = new Float32Array(3 * count);
  for (let n = 0; n < count; n++) {
    const from = 3 * Math.floor((n + ((n * GOLDEN_RATIO) % 1)) * stride);
    for (let axis = 0; axis < 3; axis++) sample[3 * n + axis] = points[from + axis];
  }
  return sample;
}
