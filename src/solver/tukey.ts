/** Tukey's biweight, the factor on a squared residual: (1 − (residual/cutoff)²)², then zero. */
export function tukeyWeight(residual: number, cutoff: number): number {
  const slack = 1 - (residual / cutoff) ** 2;
  return slack > 0 ? slack * slack : 0;
}
