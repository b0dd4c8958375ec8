import { AbstractMatrix } from 'ml-matrix';

/** A copy stored by columns. ml-matrix's QR walks down columns, and runs twice as fast on it. */
export class ColumnMajorMatrix extends AbstractMatrix {
  override readonly rows: number;
  override readonly columns: number;
  private readonly numbers: Float64Array;

  constructor(source: AbstractMatrix) {
    super();
    this.rows = source.rows;
    this.columns = source.columns;
    this.numbers = new Float64Array(source.rows * source.columns);
    AbstractMatrix.copy(source, this);
  }

  get(row: number, column: number): number {
    return this.numbers[column * this.rows + row];
  }

  set(row: number, column: number, value: number): this {
    this.numbers[column * this.rows + row] = value;
    return this;
  }

  override clone(): this {
    return new ColumnMajorMatrix(this) as this;
  }
}
