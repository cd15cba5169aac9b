import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { RenderProblem, Rotation, Tag, TagChange } from "../../api/schemas";
import { LocationDialog } from "../../components/location-fields";
import { ProductPicker } from "../../components/product-picker";
import { useRole, useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { DialogButton } from "../../ui/dialog";
import { Checkbox, Select } from "../../ui/fields";
import { FileButton } from "../../ui/file-picker";
import { Card } from "../../ui/page";
import { toast, toastFailure } from "../../ui/toast";
import { ROTATIONS, useTemplateOptions } from "./appearance-options";

function OwnPicture({ tag }: { tag: Tag }): JSX.Element {
  const url = path`/tags/${tag.id}/picture`;

  async function upload(file: File): Promise<void> {
    const { warnings } = await write<{ warnings: RenderProblem[] }>("PUT", url, file);
    toast(warnings[0]?.message ?? "The picture is on its way");
  }

  return (
    <>
      <FileButton accept="image/png,image/jpeg" onFile={upload}>
        Show a picture
      </FileButton>
      {tag.has_picture && <Button onClick={() => write("DELETE", url)}>Remove picture</Button>}
    </>
  );
}

function Location({ tag }: { tag: Tag }): JSX.Element {
  const save = (location: string | null): Promise<unknown> =>
    write("PATCH", path`/tags/${tag.id}`, { location });
  return (
    <DialogButton
      icon="place"
      dialog={(close) => (
        <LocationDialog
          title="Where does this tag hang?"
          location={tag.location}
          ifEmpty="Leave it empty for no location."
          onSave={save}
          onClose={close}
        />
      )}
    >
      {tag.location === null ? "Set location" : "Change location"}
    </DialogButton>
  );
}

/** What a tag shows and how. Each change is saved at once. */
export function TagSetup({ tag }: { tag: Tag }): JSX.Element {
  const templates = useTemplateOptions();
  const panel = useStore().panels.find(({ id }) => id === tag.panel);
  const mayChange = useRole("pricer");
  const change = (members: TagChange): Promise<void> =>
    toastFailure(() => write("PATCH", path`/tags/${tag.id}`, members));

  return (
    <Card title="Set-up">
      <fieldset class="stack" disabled={!mayChange}>
        {mayChange && (
          <div class="row">
            <DialogButton
              icon="product"
              dialog={(close) => <ProductPicker onPick={({ sku }) => change({ sku })} onClose={close} />}
            >
              {tag.sku === null ? "Link to a product" : "Change product"}
            </DialogButton>
            {tag.sku === null ? (
              <OwnPicture tag={tag} />
            ) : (
              <Button onClick={() => change({ sku: null })}>Unlink</Button>
            )}
            <Location tag={tag} />
          </div>
        )}
        <div class="fields">
          <Select
            label="Template"
            options={templates}
            value={tag.template ?? "default"}
            onValue={(template) => change({ template })}
          />
          <Select
            label="Orientation"
            options={ROTATIONS}
            value={String(tag.rotation)}
            onValue={(rotation) => change({ rotation: Number(rotation) as Rotation })}
          />
        </div>
        {panel?.partial_refresh && (
          <Checkbox
            label="Change without flashing"
            hint="Every few changes are still drawn in full."
            checked={tag.partial_refresh}
            onValue={(partial_refresh) => change({ partial_refresh })}
          />
        )}
        <Checkbox
          label="In storage"
          hint="Leaves the glass white, as it should be in a drawer."
          checked={tag.storage}
          onValue={(storage) => change({ storage })}
        />
      </fieldset>
    </Card>
  );
}
