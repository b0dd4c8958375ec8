/** Numbers the cells of an endless grid 0, 1, 2, … in the order in which they are added. */
export class CellTable {
  count = 0;
  /** The three integer coordinates of each cell. */
  cells = new Int32Array(3 * 64);
  /** Open addressing, at most half full: a slot holds its cell's number plus one, or 0. */
  private slots = new Int32Array(128);

  /** The cell's number, or −1. */
  find(i: number, j: number, k: number): number {
    return this.slots[this.slotOf(i, j, k)] - 1;
  }

  /** The cell's number, which is `count − 1` for a new one. */
  add(i: number, j: number, k: number): number {
    const slot = this.slotOf(i, j, k);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const at = 3 * this.count;
    this.cells[at] = i;
    this.cells[at + 1] = j;
    this.cells[at + 2] = k;
    this.slots[slot] = ++this.count;
    if (at + 3 === this.cells.length) this.grow();
    return this.count - 1;
  }

  /** Adds the cell, and tells whether it was new. */
  claim(i: number, j: number, k: number): boolean {
    const before = this.count;
    return this.add(i, j, k) === before;
  }

  private slotOf(i: number, j: number, k: number): number {
    const { slots, cells } = this;
    const mask = slots.length - 1;
    const hash = Math.imul(i, 0x9e3779b1) ^ Math.imul(j, 0x85ebca77) ^ Math.imul(k, 0xc2b2ae3d);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slots[slot] - 3;
      if (at < 0 || (cells[at] === i && cells[at + 1] === j && cells[at + 2] === k)) return slot;
    }
  }

  private grow(): void {
    const cells = new Int32Array(2 * this.cells.length);
    cells.set(this.cells);
    this.cells = cells;
    this.slots = new Int32Array(2 * this.slots.length);
    for (let n = 0; n < this.count; n++) {
      this.slots[this.slotOf(cells[3 * n], cells[3 * n + 1], cells[3 * n + 2])] = n + 1;
    }
  }
}
