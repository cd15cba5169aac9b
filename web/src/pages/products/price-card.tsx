import type { JSX } from "preact";
import type { Product } from "../../api/schemas";
import { LabelsBadge } from "../../components/product-summary";
import type { Instant } from "../../format/calendar";
import { multiBuyText } from "../../format/multi-buy";
import { capitalised } from "../../format/words";
import { useRole, useStore } from "../../shell/store";
import { ConfirmButton, DialogButton } from "../../ui/dialog";
import { Card, Facts } from "../../ui/page";
import { OfferDialog } from "./offer-dialog";
import { type PlannedPrice, amountOf, plannedPrices } from "./planned-prices";
import { PriceEditor } from "./price-editor";
import "./price-card.css";

function kindOf({ price, card_price, multi_buy, markdown }: PlannedPrice): string {
  if (multi_buy) return "multi-buy";
  if (card_price) return "card price";
  if (markdown) return "markdown";
  return price ? "new price" : "offer";
}

function consequenceOfEnding({ markdown, price, interrupted, scheduled }: Product): string {
  const returns = interrupted.some(({ sale_price }) => sale_price);
  const regular = price ? "The labels go back to the regular price." : "The labels will show no price.";
  if (!markdown) return returns ? `The interrupted offers end too. ${regular}` : regular;
  const after = returns ? "The labels go back to the interrupted offer." : regular;
  return scheduled.some((entry) => entry.markdown)
    ? `${after} The scheduled markdowns are withdrawn.`
    : after;
}

function Planned({ planned, product }: { planned: PlannedPrice; product: Product }): JSX.Element {
  const { money, calendar } = useStore();
  const { state, multi_buy, card_price, starts_at, ends_at, cancel } = planned;
  const kind = kindOf(planned);
  const amount = amountOf(planned) ?? card_price;
  const terms = multi_buy ? multiBuyText(multi_buy, money) : amount && money.show(amount);
  const isRunning = state === "running";
  const action = isRunning ? `End ${kind}` : "Withdraw";
  const since = isRunning ? "Running" : "Interrupted, and then runs again";
  return (
    <li class="row spread">
      <div>
        <strong>{`${capitalised(kind)} of ${terms}`}</strong>
        <div class="note">
          {state === "scheduled" && starts_at ? `From ${calendar.showStart(starts_at)}` : since}
          {ends_at && ` until ${calendar.showEnd(ends_at)}`}
        </div>
      </div>
      {useRole("pricer") && (
        <ConfirmButton
          question={isRunning ? `End this ${kind} now?` : `Withdraw this ${kind}?`}
          consequence={isRunning ? consequenceOfEnding(product) : "The labels will not change to it."}
          action={action}
          onConfirm={cancel}
        >
          {action}
        </ConfirmButton>
      )}
    </li>
  );
}

export function PriceCard({ product }: { product: Product }): JSX.Element {
  const { money, calendar } = useStore();
  const { card_price, condition, multi_buy, anchor_price, prior_price_note } = product;
  const until = (ends: Instant | null): string => (ends ? `, until ${calendar.showEnd(ends)}` : "");
  const { prior_price, reduction_percent, unit_price, unit_price_per, deposit } = product;
  const planned = plannedPrices(product);
  const schedule = useRole("pricer") && (
    <DialogButton icon="percent" dialog={(close) => <OfferDialog product={product} onClose={close} />}>
      Schedule an offer
    </DialogButton>
  );

  return (
    <Card title="Price" actions={schedule}>
      <div class="row price-large">
        <PriceEditor product={product} />
        <LabelsBadge labels={product.labels} />
      </div>
      <Facts
        facts={[
          [
            "Unit price",
            unit_price && [money.show(unit_price), unit_price_per].filter(Boolean).join(" per "),
          ],
          ["Set by", product.price_source === "chain" && "Head office"],
          ["Deposit", deposit && money.show(deposit)],
          ["Card price", card_price && money.show(card_price) + until(product.card_price_ends)],
          ["Its condition", condition && <bdi>{condition}</bdi>],
          ["Multi-buy", multi_buy && multiBuyText(multi_buy, money) + until(product.multi_buy_ends)],
          ["Anchor price", anchor_price && money.show(anchor_price)],
          ["Struck out on the label", reduction_percent !== null && prior_price && money.show(prior_price)],
          ["Reduction", reduction_percent ? `${reduction_percent} %` : null],
        ]}
      />
      {prior_price_note && <p class="note">{prior_price_note}</p>}
      {planned.length > 0 && (
        <ul class="divided planned-prices">
          {planned.map((price) => (
            <Planned key={price.id} planned={price} product={product} />
          ))}
        </ul>
      )}
    </Card>
  );
}
