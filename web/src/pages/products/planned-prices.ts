import { path, write } from "../../api/client";
import type { Product, ScheduledPrice } from "../../api/schemas";
import type { Instant } from "../../format/calendar";
import type { Amount } from "../../format/money";

/** Any end in the past stops the running offer. A null `sale_price` would withdraw the scheduled offers too. */
const ENDED = { sale_starts: null, sale_ends: "2000-01-01T00:00:00Z" };

/** An offer that runs or is interrupted, or a price that is yet to start. */
export interface PlannedPrice extends Omit<ScheduledPrice, "by" | "starts_at"> {
  state: "running" | "interrupted" | "scheduled";
  starts_at: Instant | null;
  cancel: () => Promise<unknown>;
}

/** What everybody would pay; null for a card price or a multi-buy. */
export function amountOf({ sale_price, price }: PlannedPrice): Amount | null {
  return sale_price ?? price ?? null;
}

function runningOffer({ sku, sale_price, sale_ends, markdown }: Product): PlannedPrice {
  // Ending the offer would also end the one that the markdown has interrupted.
  const cancel = (): Promise<unknown> =>
    markdown
      ? write("POST", "/prices", [{ sku, sale_price: null, markdown }])
      : write("PATCH", path`/products/${sku}`, ENDED);
  return {
    id: "running",
    state: "running",
    sale_price,
    markdown,
    starts_at: null,
    ends_at: sale_ends,
    cancel,
  };
}

/** The running offer, what it or another price has interrupted, and the scheduled prices in their order. */
export function plannedPrices(product: Product): PlannedPrice[] {
  const waiting = (state: "interrupted" | "scheduled"): PlannedPrice[] =>
    product[state].map((entry) => ({
      ...entry,
      state,
      cancel: () => write("DELETE", path`/products/${product.sku}/scheduled/${entry.id}`),
    }));
  return [
    ...(product.on_offer ? [runningOffer(product)] : []),
    ...waiting("interrupted"),
    ...waiting("scheduled"),
  ];
}
