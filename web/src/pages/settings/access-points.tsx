import type { JSX } from "preact";
import { path, withQuery, write } from "../../api/client";
import type { AccessPoint, NewAccessPoint } from "../../api/schemas";
import { number } from "../../format/words";
import { AccessPointBadge } from "../../parts/access-point-state";
import { Ago } from "../../parts/ago";
import { useRole } from "../../shell/store";
import { type Closable, ConfirmButton, DialogButton, FormDialog } from "../../ui/dialog";
import { type Option, Select, TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { Titled } from "../../ui/table";
import { ResourceCard } from "./resource-card";
import { SecretDialog } from "./secret-dialog";

const CHANNELS = ["0", "1", "2", "3"].map((channel): Option => [channel, channel]);

async function register(values: FormValues): Promise<Record<string, string>> {
  const wanted = { name: values.text("name") };
  const { link, id, key } = await write<NewAccessPoint>("POST", "/access-points", wanted);
  return { "Link address": link, Id: id, Key: key };
}

function AddDialog({ onClose }: Closable): JSX.Element {
  return (
    <SecretDialog title="Add an access point" action="Add" secret="key" onSubmit={register} onClose={onClose}>
      <p class="muted">
        For one on another computer, which <code>inkrail relay</code> connects. One on the gateway's own
        serial port appears by itself.
      </p>
      <TextField label="Name" name="name" hint="Where it hangs, such as “Dairy aisle”." required />
    </SecretDialog>
  );
}

function EditDialog({ point, onClose }: { point: AccessPoint } & Closable): JSX.Element {
  function save(values: FormValues): Promise<unknown> {
    const channel = values.optional("channel");
    return write("PATCH", path`/access-points/${point.id}`, {
      name: values.text("name"),
      channel: channel ? Number(channel) : undefined,
    });
  }
  return (
    <FormDialog title="Edit access point" action="Save" onSubmit={save} onClose={onClose}>
      <TextField label="Name" name="name" defaultValue={point.name} required />
      {point.kind === "radio" && (
        <Select
          label="Channel"
          name="channel"
          options={CHANNELS}
          value={String(point.channel)}
          hint="Give neighbouring access points different channels."
        />
      )}
    </FormDialog>
  );
}

function PointActions({ point }: { point: AccessPoint }): JSX.Element {
  return (
    <>
      <DialogButton
        kind="bare"
        icon="edit"
        label={`Edit ${point.name}`}
        dialog={(close) => <EditDialog point={point} onClose={close} />}
      />
      <ConfirmButton
        kind="bare"
        icon="trash"
        label={`Revoke ${point.name}`}
        question={`Revoke ${point.name}?`}
        consequence="It is disconnected, and its key stops working. Its tags look for another access point."
        action="Revoke"
        onConfirm={() => write("DELETE", path`/access-points/${point.id}`)}
      />
    </>
  );
}

function connection({ kind, carrier, address, channel }: AccessPoint): JSX.Element {
  return <Titled note={address ?? carrier}>{kind === "wired" ? "Wired tag" : `Channel ${channel}`}</Titled>;
}

export function AccessPoints(): JSX.Element {
  const isAdmin = useRole("admin");
  return (
    <ResourceCard<AccessPoint>
      title="Access points"
      hint="They carry prices to the tags by radio."
      url="/access-points"
      topics={["access_points", "tags"]}
      icon="radio"
      none="No access points yet"
      add={
        isAdmin && (
          <DialogButton kind="primary" icon="plus" dialog={(close) => <AddDialog onClose={close} />}>
            Add access point
          </DialogButton>
        )
      }
      rowKey={(point) => point.id}
      columns={[
        {
          title: "Name",
          cell: ({ id, name }) => (
            <Titled note={<code>{id}</code>}>
              <a class="plain-link" href={withQuery("/tags", { access_point: id })}>
                <bdi>{name}</bdi>
              </a>
            </Titled>
          ),
        },
        { title: "Connection", look: ["minor"], cell: connection },
        { title: "Tags", look: ["minor"], cell: (point) => number(point.tags) },
        {
          title: "Last heard",
          look: ["minor"],
          cell: (point) => (point.state === "online" ? "Now" : <Ago at={point.last_seen} />),
        },
        { title: "State", look: ["narrow"], cell: (point) => <AccessPointBadge state={point.state} /> },
      ]}
      rowActions={isAdmin && ((point) => <PointActions point={point} />)}
    />
  );
}
