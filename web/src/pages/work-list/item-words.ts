/** An item's members in words, the same on the screen and on paper. */
import type { AttentionItem } from "../../api/schemas";
import type { Calendar } from "../../format/calendar";
import type { Amount, Money } from "../../format/money";

export const NO_LOCATION = "No location";

export function productOf({ product_name, sku }: AttentionItem): string {
  return product_name || (sku === null ? "No product" : `SKU ${sku}`);
}

/** The gateway gives null both for a glass with no price and for one that it does not know. */
export function showsOf({ shows, kind }: AttentionItem, money: Money): string {
  if (shows !== null) return money.show(shows as Amount);
  if (kind === "ahead") return "Not known";
  return kind === "no_price" ? "No price" : "No known price";
}

export function wantedOf({ wanted }: AttentionItem, money: Money): string {
  return wanted === null ? "No price" : money.show(wanted as Amount);
}

export function sinceOf({ since }: AttentionItem, calendar: Calendar): string {
  return `${calendar.day(since)}, ${calendar.time(since)}`;
}
