import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { write } from "../../api/client";
import type { Product } from "../../api/schemas";
import { AmountField } from "../../components/amount-field";
import { toMinorUnits } from "../../format/money";
import { useStore } from "../../shell/store";
import { type Closable, FormDialog } from "../../ui/dialog";
import { type Option, Segments, TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { toast } from "../../ui/toast";
import "./offer-dialog.css";

type Member = "sale_price" | "price";

const KINDS: Option<Member>[] = [
  ["sale_price", "An offer"],
  ["price", "A new regular price"],
];

/** A day with or without a time, and with no offset: the gateway reads it in the store's time zone. */
function momentOf(values: FormValues, which: "start" | "end"): string | undefined {
  const [day, time] = [values.text(`${which}_day`), values.text(`${which}_time`)];
  if (time && !day) throw new Error(`The ${which} has a time but no day.`);
  return [day, time].filter(Boolean).join("T") || undefined;
}

export function OfferDialog({ product, onClose }: { product: Product } & Closable): JSX.Element {
  const { money, settings } = useStore();
  const [member, setMember] = useState<Member>("sale_price");
  const isOffer = member === "sale_price";
  const regular = product.price;

  async function schedule(values: FormValues): Promise<void> {
    const amount = money.parse(values.text("amount"));
    const starts_at = momentOf(values, "start");
    const ends_at = momentOf(values, "end");
    if (isOffer && regular && toMinorUnits(amount) >= toMinorUnits(regular)) {
      throw new Error(`An offer must be below the regular price of ${money.show(regular)}.`);
    }
    await write("POST", "/prices", [{ sku: product.sku, [member]: amount, starts_at, ends_at }]);
    toast(`${money.show(amount)} ${starts_at ? "is scheduled" : "from now on"}`);
  }

  return (
    <FormDialog
      title={`Schedule for ${product.name}`}
      action="Schedule"
      onSubmit={schedule}
      onClose={onClose}
    >
      <Segments label="What to schedule" options={KINDS} value={member} onValue={setMember} />
      <AmountField
        label={isOffer ? "Offer price" : "New price"}
        name="amount"
        hint={regular && `The regular price is ${money.show(regular)}.`}
        required
        focused
      />
      <div class="fields offer-period">
        <TextField label="First day" name="start_day" type="date" hint="If empty, now." />
        <TextField label="From" name="start_time" type="time" hint="Optional." />
        {isOffer && (
          <>
            <TextField label="Last day" name="end_day" type="date" hint="If empty, no end." />
            <TextField label="Until" name="end_time" type="time" hint="Optional." />
          </>
        )}
      </div>
      <p class="note">The labels change by themselves, by the store's clock ({settings.time_zone}).</p>
    </FormDialog>
  );
}
