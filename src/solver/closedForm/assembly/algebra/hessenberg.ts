import { Numbers, WIDTH, dot } from './arrays';
import { RowSum } from './rowSum';

const normal = changetype<Numbers>(memory.data(8 * WIDTH, 16));
const image = changetype<Numbers>(memory.data(8 * WIDTH, 16));

/** Clears a WIDTH×WIDTH matrix below its subdiagonal by reflections, keeping its eigenvalues. */
export function reduceToHessenberg(a: Numbers): void {
  for (let k = 0; k < WIDTH - 2; k++) {
    for (let i = 0; i < WIDTH; i++) normal[i] = i > k ? a.row(i)[k] : 0;
    const length = sqrt(dot(normal, normal, WIDTH));
    if (length == 0) continue;
    normal[k + 1] += copysign(length, normal[k + 1]);
    // The reflection is I + factor·normal·normalᵀ.
    const factor = -2 / dot(normal, normal, WIDTH);

    let sum = RowSum.empty();
    for (let i = k + 1; i < WIDTH; i++) sum = sum.plus(factor * normal[i], a.row(i));
    sum.writeTo(image);
    const start = k & ~1;
    for (let i = k + 1; i < WIDTH; i++) addRow(a.row(i), normal[i], image, start);
    for (let i = 0; i < WIDTH; i++) {
      const along = dot(a.row(i).from(start), normal.from(start), WIDTH - start);
      addRow(a.row(i), factor * along, normal, start);
    }
    for (let i = k + 2; i < WIDTH; i++) a.row(i)[k] = 0;
  }
}

function addRow(row: Numbers, factor: f64, other: Numbers, start: i32): void {
  const factors = f64x2.splat(factor);
  for (let j = start; j < WIDTH; j += 2) {
    row.setPair(j, f64x2.add(row.pair(j), f64x2.mul(factors, other.pair(j))));
  }
}
