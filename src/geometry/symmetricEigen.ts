export interface Eigenpair {
  value: number;
  vector: number[];
}

const MAX_SWEEPS = 30;

/**
 * The eigenpairs of a small symmetric matrix, least value first, by cyclic Jacobi rotations.
 * It runs on every solve, where ml-matrix costs too much to load and to call.
 */
export function symmetricEigen(matrix: ArrayLike<number>, size: number): Eigenpair[] {
  const a = Array.from(matrix);
  const vectors = a.map((_, i): number => (i % (size + 1) === 0 ? 1 : 0));

  for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
    turned = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        const [app, aqq, apq] = [a[p * size + p], a[q * size + q], a[p * size + q]];
        if (!(Math.abs(apq) > 1e-17 * (Math.abs(app) + Math.abs(aqq)))) continue;
        const ratio = (aqq - app) / (2 * apq);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        const sine = tangent * cosine;
        turn(a, p * size, q * size, 1, size, cosine, sine);
        turn(a, p, q, size, size, cosine, sine);
        turn(vectors, p * size, q * size, 1, size, cosine, sine);
        a[p * size + q] = a[q * size + p] = 0;
        turned = true;
      }
    }
  }
  const pairs: Eigenpair[] = [];
  for (let k = 0; k < size; k++) {
    pairs.push({ value: a[k * size + k], vector: vectors.slice(k * size, (k + 1) * size) });
  }
  return pairs.sort((first, second) => first.value - second.value);
}

/** A plane rotation of the two rows (step 1) or columns (step `count`) that start at p and q. */
function turn(
  m: number[],
  p: number,
  q: number,
  step: number,
  count: number,
  cosine: number,
  sine: number,
): void {
  for (let k = 0; k < count; k++, p += step, q += step) {
    const held = m[p];
    m[p] = cosine * held - sine * m[q];
    m[q] = sine * held + cosine * m[q];
  }
}
