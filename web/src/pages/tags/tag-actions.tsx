import type { JSX } from "preact";
import { path, write } from "../../api/client";
import { findTag } from "../../api/lookups";
import type { Tag } from "../../api/schemas";
import { navigate } from "../../router/location";
import { useRole } from "../../shell/store";
import { Button } from "../../ui/button";
import { type Closable, ConfirmButton, DialogButton, FormDialog } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { toast } from "../../ui/toast";

function ReplaceDialog({ tag, onClose }: { tag: Tag } & Closable): JSX.Element {
  async function replace(values: FormValues): Promise<void> {
    const other = await findTag(values.text("with"));
    if (!other) throw new Error(`No enrolled tag has the id ${values.text("with")}.`);
    if (other.sku !== null) throw new Error(`That tag shows ${other.product_name}. Unlink it first.`);
    await write("POST", path`/tags/${tag.id}/replace`, { with: other.id });
    navigate(path`/tags/${other.id}`);
    toast("Replaced. This is the new tag.");
  }

  return (
    <FormDialog title="Replace with another tag" action="Replace" onSubmit={replace} onClose={onClose}>
      <p class="muted">
        The new tag takes over the product, the location, the template and the orientation. This one is
        unlinked.
      </p>
      <TextField label="The new tag's id" name="with" hint="Scan it or type it." required />
    </FormDialog>
  );
}

export function TagActions({ tag }: { tag: Tag }): JSX.Element {
  async function act(action: "locate" | "refresh", outcome: string): Promise<void> {
    await write("POST", path`/tags/${tag.id}/${action}`);
    toast(outcome);
  }

  async function remove(): Promise<void> {
    await write("DELETE", path`/tags/${tag.id}`);
    navigate("/tags", { replace: true });
    toast("Tag removed");
  }

  return (
    <>
      <Button icon="light" onClick={() => act("locate", "Look for the flashing light")}>
        Locate
      </Button>
      <Button icon="refresh" onClick={() => act("refresh", "The label will redraw")}>
        Refresh
      </Button>
      {tag.sku !== null && (
        <DialogButton icon="swap" dialog={(close) => <ReplaceDialog tag={tag} onClose={close} />}>
          Replace
        </DialogButton>
      )}
      {useRole("admin") && (
        <ConfirmButton
          icon="trash"
          label="Remove tag"
          question="Remove this tag?"
          consequence="The gateway first takes the price off its glass, and then forgets the tag and its key. If it cannot redraw, it stays on the work list until it is off the shelf."
          action="Remove"
          onConfirm={remove}
        />
      )}
    </>
  );
}
