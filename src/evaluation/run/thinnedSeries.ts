/**
 * A series of any length in bounded memory. Past `capacity`, each item stands for a run of 2, 4,
 * 8… neighbours, as `merge` sums them up.
 */
export class ThinnedSeries<Item> {
  items: Item[] = [];
  /** How many of the added items each kept one stands for. */
  span = 1;
  private added = 0;

  constructor(
    private readonly merge: (earlier: Item, later: Item) => Item,
    private readonly capacity = 8192,
  ) {}

  add(item: Item): void {
    if (this.added === this.capacity * this.span) {
      const { items } = this;
      this.items = items.flatMap((it, k) => (k % 2 === 0 ? [] : [this.merge(items[k - 1], it)]));
      this.span *= 2;
    }
    const startsRun = this.added++ % this.span === 0;
    this.items.push(startsRun ? item : this.merge(this.items.pop()!, item));
  }
}
