import type { JSX } from "preact";
import { write } from "../../api/client";
import { PRICING_RULES } from "../../components/store-choices";
import { StoreForm } from "../../components/store-form";
import { useRole, useStore } from "../../shell/store";
import { TextField } from "../../ui/fields";
import { Form, type FormValues } from "../../ui/form";
import { Card, Facts } from "../../ui/page";
import { toast } from "../../ui/toast";

function ReadOnly(): JSX.Element {
  const { settings } = useStore();
  return (
    <Facts
      facts={[
        ["Store name", settings.store_name],
        ["Currency", settings.currency],
        ["Language and region", settings.locale],
        ["Time zone", settings.time_zone],
        ["Pricing rules", PRICING_RULES.find(([rules]) => rules === settings.pricing_rules)?.[1]],
      ]}
    />
  );
}

function Maintenance(): JSX.Element {
  const { maintenance_days, maintenance_time } = useStore().settings;

  async function save(values: FormValues): Promise<void> {
    await write("PATCH", "/settings", {
      maintenance_days: Number(values.text("days")),
      maintenance_time: values.text("time"),
    });
    toast("Settings saved");
  }

  return (
    <Card title="Maintenance refresh" hint="E-paper stays crisp if it is redrawn now and then.">
      <Form action="Save" onSubmit={save}>
        <TextField
          label="Every"
          name="days"
          type="number"
          min={0}
          unit="days"
          defaultValue={String(maintenance_days)}
          hint="0 turns it off."
          required
        />
        <TextField label="At" name="time" type="time" defaultValue={maintenance_time} required />
      </Form>
    </Card>
  );
}

export function StoreSettings(): JSX.Element {
  const { settings } = useStore();
  const isAdmin = useRole("admin");
  const description = (
    <a key="description" href="/openapi.json" target="_blank" rel="noreferrer">
      openapi.json
    </a>
  );
  return (
    <div class="main-and-side">
      <Card
        title="Store"
        hint={isAdmin ? "A change here can redraw every label." : "An administrator can change these."}
      >
        {isAdmin ? <StoreForm action="Save" onSaved={() => toast("Settings saved")} /> : <ReadOnly />}
      </Card>
      <div class="stack">
        {isAdmin && <Maintenance />}
        <Card title="This gateway">
          <Facts
            facts={[
              ["Version", settings.version],
              ["API description", description],
            ]}
          />
        </Card>
      </div>
    </div>
  );
}
