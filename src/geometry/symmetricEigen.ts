export interface Eigenpair {
  value: number;
  vector: number[];
}

const MAX_SWEEPS = 30;

/** Scratch space. Plain arrays change their kind with their contents, which undoes the compiler's work. */
let a = new Float64Array(0);
let vectors = new Float64Array(0);

/**
 * The eigenpairs of a small symmetric matrix, least value first, by cyclic Jacobi rotations.
 * It runs on every solve, where ml-matrix costs too much to load and to call.
 */
export function symmetricEigen(matrix: ArrayLike<number>, size: number): Eigenpair[] {
  if (a.length < matrix.length) {
    a = new Float64Array(matrix.length);
    vectors = new Float64Array(matrix.length);
  }
  a.set(matrix);
  vectors.fill(0);
  for (let k = 0; k < size; k++) vectors[k * size + k] = 1;
  for (let sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) if (!sweep(size)) break;

  const pairs: Eigenpair[] = [];
  for (let k = 0; k < size; k++) {
    const pair = { value: a[k * size + k], vector: [] as number[] };
    for (let i = 0; i < size; i++) pair.vector.push(vectors[k * size + i]);
    let place = k;
    for (; place > 0 && pairs[place - 1].value > pair.value; place--)
      pairs[place] = pairs[place - 1];
    pairs[place] = pair;
  }
  return pairs;
}

/** Clears each entry off the diagonal in turn. Whether any was left to clear. */
function sweep(size: number): boolean {
  let turned = false;
  for (let p = 0; p < size; p++) {
    for (let q = p + 1; q < size; q++) {
      const app = a[p * size + p];
      const aqq = a[q * size + q];
      const apq = a[p * size + q];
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
  return turned;
}

/** A plane rotation of the two rows (step 1) or columns (step `count`) that start at p and q. */
function turn(
  m: Float64Array,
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
