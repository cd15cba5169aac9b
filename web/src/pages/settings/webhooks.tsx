import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { NewWebhook, Webhook, WebhookEventType } from "../../api/schemas";
import { Ago } from "../../components/ago";
import { count } from "../../format/words";
import { Button } from "../../ui/button";
import { type Closable, ConfirmButton, DialogButton } from "../../ui/dialog";
import { Checkbox, TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { Badge } from "../../ui/status";
import { WithNote } from "../../ui/table";
import { toast } from "../../ui/toast";
import { ResourceCard } from "./resource-card";
import { SecretDialog } from "./secret-dialog";

const EVENTS: Record<WebhookEventType, string> = {
  "update.done": "A change is on every label",
  "update.withdrawn": "A scheduled rise was withdrawn",
  "tag.fault": "A tag has a fault",
  "attention.raised": "Something is new on the work list",
  "offer.ended": "An offer has ended",
};

/** As in the API, since a receiver may not know the later ones. */
const CHOSEN_AT_FIRST: string[] = ["update.done", "tag.fault", "offer.ended"];

async function add(values: FormValues): Promise<Record<string, string>> {
  const events = values.all("events");
  if (events.length === 0) throw new Error("Choose at least one event.");
  const { secret } = await write<NewWebhook>("POST", "/webhooks", {
    url: values.text("url"),
    events,
  });
  return { "Signing secret": secret };
}

function AddDialog({ onClose }: Closable): JSX.Element {
  return (
    <SecretDialog title="Add a webhook" action="Add webhook" secret="secret" onSubmit={add} onClose={onClose}>
      <TextField
        label="Address"
        name="url"
        type="url"
        hint="The gateway sends a signed POST to it."
        required
      />
      {Object.entries(EVENTS).map(([event, meaning]) => (
        <Checkbox
          key={event}
          label={meaning}
          hint={event}
          name="events"
          value={event}
          defaultChecked={CHOSEN_AT_FIRST.includes(event)}
        />
      ))}
    </SecretDialog>
  );
}

function Health({ webhook: { pending, last_error, last_delivered_at } }: { webhook: Webhook }): JSX.Element {
  if (last_error) {
    return (
      <>
        <Badge tone="bad">Failing</Badge> {last_error}; {count(pending, "event")} waiting
      </>
    );
  }
  if (pending) return <Badge tone="busy">Sending</Badge>;
  if (!last_delivered_at) return <Badge tone="quiet">Unused</Badge>;
  return (
    <>
      <Badge tone="good">Delivered</Badge> <Ago at={last_delivered_at} />
    </>
  );
}

function WebhookActions({ webhook: { id, url } }: { webhook: Webhook }): JSX.Element {
  async function test(): Promise<void> {
    await write("POST", path`/webhooks/${id}/test`);
    toast("A test event is on its way");
  }
  return (
    <>
      <Button kind="bare" icon="send" label={`Send a test to ${url}`} onClick={test} />
      <ConfirmButton
        kind="bare"
        icon="trash"
        label={`Remove ${url}`}
        question="Remove this webhook?"
        consequence="Events that still wait for it are dropped."
        action="Remove"
        onConfirm={() => write("DELETE", path`/webhooks/${id}`)}
      />
    </>
  );
}

export function Webhooks(): JSX.Element {
  return (
    <ResourceCard<Webhook>
      title="Webhooks"
      hint="Tell a till or another program when prices are on the shelf, or a tag fails."
      url="/webhooks"
      topics={["webhooks"]}
      icon="send"
      none="No webhooks yet"
      add={
        <DialogButton kind="primary" icon="plus" dialog={(close) => <AddDialog onClose={close} />}>
          Add webhook
        </DialogButton>
      }
      rowKey={(webhook) => webhook.id}
      columns={[
        {
          title: "Address",
          cell: (webhook) => <WithNote note={<Health webhook={webhook} />}>{webhook.url}</WithNote>,
        },
        {
          title: "Events",
          style: ["minor"],
          cell: ({ events }) => <span class="muted">{events.join(", ")}</span>,
        },
      ]}
      rowActions={(webhook) => <WebhookActions webhook={webhook} />}
    />
  );
}
