import type { JSX } from "preact";
import { path, API_ROOT, write } from "../../api/client";
import type { Backup } from "../../api/schemas";
import { fileSize } from "../../format/words";
import { useStore } from "../../shell/store";
import { Button, LinkButton } from "../../ui/button";
import { ConfirmButton } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import { Form, type FormValues } from "../../ui/form";
import { Card } from "../../ui/page";
import { WithNote } from "../../ui/table";
import { toast } from "../../ui/toast";
import { ResourceCard } from "./resource-card";

async function backUp(): Promise<void> {
  await write("POST", "/backups");
  toast("Backup made");
}

function BackupActions({ backup: { name } }: { backup: Backup }): JSX.Element {
  const url = path`/backups/${name}`;
  return (
    <>
      <LinkButton
        kind="bare"
        icon="download"
        label={`Download ${name}`}
        href={API_ROOT + url}
        download={name}
      />
      <ConfirmButton
        kind="bare"
        icon="trash"
        label={`Delete ${name}`}
        question="Delete this backup?"
        consequence={`${name} is removed from the gateway.`}
        action="Delete"
        onConfirm={() => write("DELETE", url)}
      />
    </>
  );
}

function Retention(): JSX.Element {
  const { backups_kept, history_days } = useStore().settings;

  async function save(values: FormValues): Promise<void> {
    await write("PATCH", "/settings", {
      backups_kept: Number(values.text("backups_kept")),
      history_days: Number(values.text("history_days")),
    });
    toast("Settings saved");
  }

  return (
    <Card title="How much is kept">
      <Form action="Save" onSubmit={save}>
        <TextField
          label="Daily backups"
          name="backups_kept"
          type="number"
          min={0}
          defaultValue={String(backups_kept)}
          hint="0 turns them off."
          required
        />
        <TextField
          label="Price history"
          name="history_days"
          type="number"
          unit="days"
          defaultValue={String(history_days)}
          required
        />
      </Form>
    </Card>
  );
}

export function Backups(): JSX.Element {
  const { calendar } = useStore();
  return (
    <div class="main-and-side">
      <ResourceCard<Backup>
        title="Backups"
        hint="Download one now and then, and keep it safe: it holds the tags' keys."
        url="/backups"
        topics={["backups"]}
        icon="archive"
        none="No backups yet"
        add={
          <Button kind="primary" icon="archive" onClick={backUp}>
            Back up now
          </Button>
        }
        rowKey={(backup) => backup.name}
        columns={[
          {
            title: "Made",
            cell: ({ name, size, created_at }) => (
              <WithNote note={`${name.startsWith("manual") ? "On request" : "Daily"}, ${fileSize(size)}`}>
                {calendar.show(created_at)}
              </WithNote>
            ),
          },
        ]}
        rowActions={(backup) => <BackupActions backup={backup} />}
      />
      <Retention />
    </div>
  );
}
