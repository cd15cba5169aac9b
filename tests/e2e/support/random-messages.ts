// Random messages of every kind that a chain's stream can hold, some of which every store refuses.
export const skus = ["a", "b", "c", "d", "e", "f"];

export class RandomMessages {
  /** `date` gives an instant this many steps from now, as a text. */
  constructor(
    private readonly random: (limit: number) => number,
    private readonly date: (steps: number) => string,
  ) {}

  pick<T>(choices: T[]): T {
    return choices[this.random(choices.length)];
  }

  /** Few amounts, so that prices often repeat and undercut each other. */
  private amount(least: number): string {
    return (least + this.random(4) / 2).toFixed(2);
  }

  private someSkus(): string[] {
    const first = this.pick(skus);
    return skus.filter((sku) => sku === first || this.random(3) === 0);
  }

  private period(): { starts_at?: string; ends_at?: string } {
    const start = this.random(2) ? this.random(8) - 1 : undefined;
    const end = this.random(3) ? (start ?? 0) + 1 + this.random(this.pick([3, 12])) : undefined;
    return {
      starts_at: start === undefined ? undefined : this.date(start),
      ends_at: end === undefined ? undefined : this.date(end),
    };
  }

  private offer(): object {
    return this.pick([
      { sale_price: this.amount(1) },
      { sale_price: this.amount(1) },
      { sale_price: "0.50", markdown: true },
      { card_price: this.amount(1) },
      { multi_buy: { quantity: 2, price: this.amount(3) } },
    ]);
  }

  private entry(sku: string): object {
    if (this.random(8) === 0) return { sku, [this.pick(["sale_price", "card_price", "multi_buy"])]: null };
    return { sku, ...(this.random(5) < 2 ? { price: this.amount(2) } : this.offer()), ...this.period() };
  }

  /** A list in one of the shapes that tills export. */
  list(): object[] {
    const shape = this.random(5);
    return this.someSkus().map((sku) => {
      const { starts_at = null, ends_at = null } = this.period();
      const sale_price = this.random(2) ? null : this.pick(["1.00", "1.50"]);
      const dates = { sale_starts: sale_price && starts_at, sale_ends: sale_price && ends_at };
      const shapes = [
        {},
        { sale_price },
        { sale_price, ...dates },
        { starts_at, ends_at },
        { card_price: sale_price, card_price_ends: ends_at },
      ];
      return { sku, name: `Product ${sku}`, price: this.amount(2), ...shapes[shape] };
    });
  }

  private promotion(): object | string {
    if (this.random(4) === 0) return "";
    const products = [...this.someSkus(), ...(this.random(4) ? [] : ["unknown"])];
    const contents = this.random(2)
      ? { skus: products, percent: 10 + 10 * this.random(3) }
      : { items: products.map((sku) => ({ sku, ...this.offer() })) };
    return { name: "Promotion", ...this.period(), ...contents };
  }

  /** A topic and its body. */
  next(): [string, unknown] {
    const kind = this.random(20);
    if (kind === 0) return ["prices", [this.entry("a"), this.entry("unknown")]];
    if (kind < 5) return ["products", this.list()];
    if (kind < 9) return [`promotions.${this.pick(["one", "two"])}`, this.promotion()];
    return ["prices", Array.from({ length: 1 + this.random(3) }, () => this.entry(this.pick(skus)))];
  }
}
