import { grownTo } from './bytes';

/** Some rows of a batch, or some codes of a column. */
export class Numbers {
  items: StaticArray<i32> = new StaticArray<i32>(16);
  count: i32 = 0;

  /** Empties the list, and makes room for `most` items. The caller sets `count`. */
  refill(most: i32): StaticArray<i32> {
    this.count = 0;
    this.items = grownTo(this.items, most);
    return this.items;
  }

  add(item: i32): void {
    if (this.count === this.items.length) this.items = grownTo(this.items, this.count + 1);
    this.items[this.count++] = item;
  }
}
