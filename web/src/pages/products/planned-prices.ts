import { path, write } from "../../api/client";
import type { Product } from "../../api/schemas";
import type { Instant } from "../../format/calendar";
import type { Amount } from "../../format/money";

/** Any end in the past stops the running offer. A null `sale_price` would withdraw the scheduled offers too. */
const ENDED = { sale_starts: null, sale_ends: "2000-01-01T00:00:00Z" };

/** An offer that runs, or a price that is yet to start. */
export interface PlannedPrice {
  kind: "offer" | "price";
  amount: Amount;
  /** Null for the running offer. */
  starts_at: Instant | null;
  ends_at: Instant | null;
  cancel: () => Promise<unknown>;
}

/** The running offer, then the scheduled prices in the order in which they start. */
export function plannedPrices({ sku, sale_price, sale_ends, on_offer, scheduled }: Product): PlannedPrice[] {
  const upcoming = scheduled.flatMap(({ id, price, sale_price, starts_at, ends_at }): PlannedPrice[] => {
    const amount = sale_price ?? price;
    const cancel = (): Promise<unknown> => write("DELETE", path`/products/${sku}/scheduled/${id}`);
    return amount ? [{ kind: sale_price ? "offer" : "price", amount, starts_at, ends_at, cancel }] : [];
  });
  if (!on_offer || !sale_price) return upcoming;
  const cancel = (): Promise<unknown> => write("PATCH", path`/products/${sku}`, ENDED);
  return [{ kind: "offer", amount: sale_price, starts_at: null, ends_at: sale_ends, cancel }, ...upcoming];
}
