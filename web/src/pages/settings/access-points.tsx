import type { JSX } from "preact";
import { path, withQuery, write } from "../../api/client";
import type { AccessPoint, NewAccessPoint } from "../../api/schemas";
import { AccessPointBadge } from "../../components/access-point-state";
import { Ago } from "../../components/ago";
import { number } from "../../format/words";
import { useRole } from "../../shell/store";
import { type Closable, ConfirmButton, DialogButton, FormDialog } from "../../ui/dialog";
import { type Option, Select, TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { WithNote } from "../../ui/table";
import { ResourceCard } from "./resource-card";
import { SecretDialog } from "./secret-dialog";

/**
 * The channels that a tag searches, unless it was provisioned with another. In MHz above 2400. A test keeps them
 * equal to AIR_DEFAULT_CHANNELS in proto/air/radio.h.
 */
const SEARCHED_CHANNELS = [24, 49, 75, 78];

/** Includes the present channel, which may have been set through the API, so that saving does not change it. */
function channelOptions(present: number): Option[] {
  return [...new Set([...SEARCHED_CHANNELS, present])].map((channel) => [`${channel}`, `${channel}`]);
}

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

function EditDialog({ accessPoint, onClose }: { accessPoint: AccessPoint } & Closable): JSX.Element {
  function save(values: FormValues): Promise<unknown> {
    const channel = values.optional("channel");
    return write("PATCH", path`/access-points/${accessPoint.id}`, {
      name: values.text("name"),
      channel: channel ? Number(channel) : undefined,
    });
  }
  return (
    <FormDialog title="Edit access point" action="Save" onSubmit={save} onClose={onClose}>
      <TextField label="Name" name="name" defaultValue={accessPoint.name} required />
      {accessPoint.kind === "radio" && (
        <Select
          label="Channel"
          name="channel"
          options={channelOptions(accessPoint.channel)}
          value={String(accessPoint.channel)}
          hint="Give neighbouring access points different channels."
        />
      )}
    </FormDialog>
  );
}

function AccessPointActions({ accessPoint }: { accessPoint: AccessPoint }): JSX.Element {
  return (
    <>
      <DialogButton
        kind="bare"
        icon="edit"
        label={`Edit ${accessPoint.name}`}
        dialog={(close) => <EditDialog accessPoint={accessPoint} onClose={close} />}
      />
      <ConfirmButton
        kind="bare"
        icon="trash"
        label={`Revoke ${accessPoint.name}`}
        question={`Revoke ${accessPoint.name}?`}
        consequence="It is disconnected, and its key stops working. Its tags look for another access point."
        action="Revoke"
        onConfirm={() => write("DELETE", path`/access-points/${accessPoint.id}`)}
      />
    </>
  );
}

function connection({ kind, carrier, address, channel }: AccessPoint): JSX.Element {
  return (
    <WithNote note={address ?? carrier}>{kind === "wired" ? "Wired tag" : `Channel ${channel}`}</WithNote>
  );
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
      rowKey={(accessPoint) => accessPoint.id}
      columns={[
        {
          title: "Name",
          cell: ({ id, name }) => (
            <WithNote note={<code>{id}</code>}>
              <a class="plain-link" href={withQuery("/tags", { access_point: id })}>
                <bdi>{name}</bdi>
              </a>
            </WithNote>
          ),
        },
        { title: "Connection", style: ["minor"], cell: connection },
        { title: "Tags", style: ["minor"], cell: (accessPoint) => number(accessPoint.tags) },
        {
          title: "Last heard",
          style: ["minor"],
          cell: (accessPoint) =>
            accessPoint.state === "online" ? "Now" : <Ago at={accessPoint.last_seen} />,
        },
        {
          title: "State",
          style: ["narrow"],
          cell: (accessPoint) => <AccessPointBadge state={accessPoint.state} />,
        },
      ]}
      rowActions={isAdmin && ((accessPoint) => <AccessPointActions accessPoint={accessPoint} />)}
    />
  );
}
