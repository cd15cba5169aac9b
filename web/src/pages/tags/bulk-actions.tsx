import type { JSX } from "preact";
import { readAll, write } from "../../api/client";
import type { Tag } from "../../api/schemas";
import { count, number } from "../../format/words";
import { useRole } from "../../shell/store";
import { Button } from "../../ui/button";
import { type Closable, ConfirmButton, DialogButton, FormDialog } from "../../ui/dialog";
import { type Option, Select } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { toast } from "../../ui/toast";
import { ROTATIONS, useTemplateOptions } from "./appearance-options";
import type { Filters } from "./tag-filters";
import type { Selection } from "./use-selection";
import "./bulk-actions.css";

const KEEP: Option = ["", "Leave as it is"];

async function matchingIds(filters: Filters): Promise<string[]> {
  return (await readAll<Tag>("/tags", filters)).map((tag) => tag.id);
}

function changeAll(ids: string[], change: Record<string, unknown>): Promise<unknown> {
  const changes = ids.map((id) => ({ id, ...change }));
  return write("PATCH", "/tags", changes);
}

function AppearanceDialog({ ids, onClose }: { ids: string[] } & Closable): JSX.Element {
  const templates = useTemplateOptions();
  const tags = count(ids.length, "tag");

  async function save(values: FormValues): Promise<void> {
    const rotation = values.optional("rotation");
    await changeAll(ids, {
      template: values.optional("template") ?? undefined,
      rotation: rotation ? Number(rotation) : undefined,
    });
    toast(`${tags} changed`);
  }

  return (
    <FormDialog title={`Change the appearance of ${tags}`} action="Change" onSubmit={save} onClose={onClose}>
      <Select label="Template" name="template" options={[KEEP, ...templates]} />
      <Select label="Orientation" name="rotation" options={[KEEP, ...ROTATIONS]} />
    </FormDialog>
  );
}

interface BulkActionsProps {
  selection: Selection;
  filters: Filters;
  /** How many tags match the filters. */
  total: number;
}

export function BulkActions({ selection, filters, total }: BulkActionsProps): JSX.Element {
  const ids = [...selection.ids];
  const tags = count(ids.length, "tag");

  async function act(action: "locate" | "refresh" | "delete", outcome: string): Promise<void> {
    await write("POST", "/tags/actions", { action, ids });
    toast(`${tags} ${outcome}`);
    if (action === "delete") selection.clear();
  }

  async function unlink(): Promise<void> {
    await changeAll(ids, { sku: null });
    toast(`${tags} unlinked`);
    selection.clear();
  }

  return (
    <section class="bulk-actions row" aria-label="Selected tags">
      <div class="row">
        <Button kind="bare" icon="close" label="Clear the selection" onClick={selection.clear} />
        <strong>{number(ids.length)} selected</strong>
        {ids.length < total && (
          <Button kind="bare" onClick={async () => selection.set(await matchingIds(filters), true)}>
            Select all {number(total)}
          </Button>
        )}
      </div>
      <div class="row">
        <Button icon="light" onClick={() => act("locate", "will flash")}>
          Locate
        </Button>
        <Button icon="refresh" onClick={() => act("refresh", "will redraw")}>
          Refresh
        </Button>
        <DialogButton icon="template" dialog={(close) => <AppearanceDialog ids={ids} onClose={close} />}>
          Appearance
        </DialogButton>
        <ConfirmButton
          question={`Unlink ${tags}?`}
          consequence="An unlinked tag shows its id instead of a price."
          action="Unlink"
          onConfirm={unlink}
        >
          Unlink
        </ConfirmButton>
        {useRole("admin") && (
          <ConfirmButton
            icon="trash"
            label="Remove the selected tags"
            question={`Remove ${tags}?`}
            consequence="The gateway first takes the price off each glass, and then forgets the tag and its key. A tag that cannot redraw stays on the work list until it is off the shelf."
            action="Remove"
            onConfirm={() => act("delete", "removed")}
          />
        )}
      </div>
    </section>
  );
}
