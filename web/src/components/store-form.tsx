import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { write } from "../api/client";
import { useStore } from "../shell/store";
import { Select, TextField } from "../ui/fields";
import { Form, type FormValues } from "../ui/form";
import { PRICING_RULES, currencies, locales, timeZones } from "./store-choices";

interface StoreFormProps {
  action: string;
  /** On the first run, the browser's time zone is a better start than the gateway's default. */
  guessTimeZone?: boolean;
  onSaved: () => void;
}

export function StoreForm({ action, guessTimeZone, onSaved }: StoreFormProps): JSX.Element {
  const { settings } = useStore();
  const [currency, setCurrency] = useState(settings.currency);
  const [locale, setLocale] = useState(settings.locale);
  const timeZone = guessTimeZone ? Intl.DateTimeFormat().resolvedOptions().timeZone : settings.time_zone;
  const currencyChoices = useMemo(() => currencies(settings.currency), [settings.currency]);
  const localeChoices = useMemo(() => locales(settings.locale), [settings.locale]);
  const timeZoneChoices = useMemo(() => timeZones(timeZone), [timeZone]);
  const example = new Intl.NumberFormat(locale, { style: "currency", currency }).format("1234.50");

  async function save(values: FormValues): Promise<void> {
    await write("PATCH", "/settings", {
      store_name: values.text("store_name"),
      currency,
      locale,
      time_zone: values.text("time_zone"),
      pricing_rules: values.text("pricing_rules"),
    });
    onSaved();
  }

  return (
    <Form action={action} onSubmit={save}>
      <TextField label="Store name" name="store_name" defaultValue={settings.store_name} />
      <Select label="Currency" options={currencyChoices} value={currency} onValue={setCurrency} />
      <Select
        label="Language and region of labels"
        options={localeChoices}
        value={locale}
        onValue={setLocale}
        hint={`A price looks like this: ${example}`}
      />
      <Select
        label="Time zone"
        name="time_zone"
        options={timeZoneChoices}
        value={timeZone}
        hint="Offers start and end by this clock."
      />
      <Select
        label="Pricing rules"
        name="pricing_rules"
        options={PRICING_RULES}
        value={settings.pricing_rules}
        hint="They decide the unit price, and which earlier price an offer is compared with."
      />
    </Form>
  );
}
