import type { Vector6 } from './vector6.js';
import type { Matrix3 } from './rotation.js';

/** 36 numbers by rows, over six-vectors. These run for every scan, where ml-matrix is too slow. */
export type Matrix6 = number[];

export function diagonal6(values: Vector6): Matrix6 {
  const matrix = new Array<number>(36).fill(0);
  for (let k = 0; k < 6; k++) matrix[k * 7] = values[k];
  return matrix;
}

/** Turns the translation and the rotation of a six-vector alike. */
export function rotation6(rotation: Matrix3): Matrix6 {
  const matrix = new Array<number>(36).fill(0);
  for (let i = 0; i < 9; i++) {
    const at = Math.floor(i / 3) * 6 + (i % 3);
    matrix[at] = matrix[at + 21] = rotation[i];
  }
  return matrix;
}

/** Adds factor·v·vᵀ in place. */
export function addOuter(matrix: Matrix6, v: Vector6, factor: number): void {
  for (let i = 0; i < 36; i++) matrix[i] += v[i % 6] * v[Math.floor(i / 6)] * factor;
}

/** A·S·Aᵀ, exactly symmetric. */
export function congruence(a: Matrix6, symmetric: Matrix6): Matrix6 {
  const result = new Array<number>(36).fill(0);
  for (let i = 0; i < 6; i++) {
    for (let k = 0; k < 6; k++) {
      let entry = 0;
      for (let m = 0; m < 6; m++) entry += a[i * 6 + m] * symmetric[m * 6 + k];
      for (let j = 0; j <= i; j++) result[j * 6 + i] = result[i * 6 + j] += entry * a[j * 6 + k];
    }
  }
  return result;
}

/** By Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix. */
export function invertPositive(matrix: Matrix6): Matrix6 {
  const a = matrix.slice();
  for (let k = 0; k < 6; k++) {
    const pivot = a[k * 7];
    a[k * 7] = 1;
    for (let j = 0; j < 6; j++) a[k * 6 + j] /= pivot;
    for (let i = 0; i < 6; i++) {
      if (i === k) continue;
      const factor = a[i * 6 + k];
      a[i * 6 + k] = 0;
      for (let j = 0; j < 6; j++) a[i * 6 + j] -= factor * a[k * 6 + j];
    }
  }
  return a;
}
