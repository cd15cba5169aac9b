import type { JSX } from "preact";
import type { Product } from "../../api/schemas";
import { LabelsBadge } from "../../components/product-summary";
import { useRole, useStore } from "../../shell/store";
import { ConfirmButton, DialogButton } from "../../ui/dialog";
import { Card, Facts } from "../../ui/page";
import { OfferDialog } from "./offer-dialog";
import { type PlannedPrice, plannedPrices } from "./planned-prices";
import { PriceEditor } from "./price-editor";
import "./price-card.css";

function Planned({ planned }: { planned: PlannedPrice }): JSX.Element {
  const { money, calendar } = useStore();
  const { kind, amount, starts_at, ends_at, cancel } = planned;
  const what = `${kind === "offer" ? "Offer" : "New price"} of ${money.show(amount)}`;
  const action = starts_at ? "Withdraw" : "End offer";
  return (
    <li class="row spread">
      <div>
        <strong>{what}</strong>
        <div class="note">
          {starts_at ? `From ${calendar.showStart(starts_at)}` : "Running"}
          {ends_at && ` until ${calendar.showEnd(ends_at)}`}
        </div>
      </div>
      {useRole("pricer") && (
        <ConfirmButton
          question={starts_at ? `Withdraw this ${kind}?` : "End this offer now?"}
          consequence={
            starts_at ? "The labels will not change to it." : "The labels go back to the regular price."
          }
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
  const { money } = useStore();
  const { on_offer, prior_price, reduction_percent, unit_price, unit_price_per, deposit } = product;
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
          ["Struck out on the label", on_offer && prior_price && money.show(prior_price)],
          ["Reduction", reduction_percent ? `${reduction_percent} %` : null],
        ]}
      />
      {planned.length > 0 && (
        <ul class="divided planned-prices">
          {planned.map((price) => (
            <Planned key={`${price.kind} ${price.starts_at}`} planned={price} />
          ))}
        </ul>
      )}
    </Card>
  );
}
