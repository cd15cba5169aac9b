import type { JSX } from "preact";
import type { Product } from "../api/schemas";
import { number } from "../format/words";
import { useStore } from "../shell/store";
import { Badge } from "../ui/status";
import "./product-summary.css";

/** The price that a shopper pays now. On offer, the regular price is struck out beside it. */
export function ProductPrice({ product }: { product: Product }): JSX.Element {
  const { money } = useStore();
  const { current_price, price, on_offer } = product;
  if (!current_price) return <span class="muted">No price</span>;
  return (
    <span class="price">
      <bdi class={on_offer ? "bad toned" : undefined}>{money.show(current_price)}</bdi>
      {on_offer && price && (
        <s class="note">
          <span class="visually-hidden">instead of </span>
          <bdi>{money.show(price)}</bdi>
        </s>
      )}
    </span>
  );
}

export function LabelsBadge({ labels: { total, shown } }: Pick<Product, "labels">): JSX.Element {
  if (total === 0) return <span class="note">No label</span>;
  if (shown === total) return <Badge tone="good">{total > 1 ? `${number(total)} shown` : "Shown"}</Badge>;
  return (
    <Badge tone="busy">
      {total > 1 ? `${number(total - shown)} of ${number(total)} pending` : "Pending"}
    </Badge>
  );
}

/** Brand, pack size and SKU: what tells two products of one name apart. */
export function ProductSubtitle({ product: { brand, quantity, sku } }: { product: Product }): JSX.Element {
  const parts = [brand, quantity, sku].filter(Boolean);
  return <>{parts.flatMap((part, index) => [index > 0 && " · ", <bdi key={part}>{part}</bdi>])}</>;
}
