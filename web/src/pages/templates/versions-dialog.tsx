import type { JSX } from "preact";
import { path, type List, read, withQuery, write } from "../../api/client";
import type { Template, TemplateVersion } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { SPECIAL_TEMPLATES } from "../../components/special-templates";
import { actorName } from "../../format/actor";
import { navigate } from "../../router/location";
import { useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { type Closable, ConfirmButton, Dialog } from "../../ui/dialog";
import { Empty, Loaded } from "../../ui/states";
import { toast } from "../../ui/toast";

function RemoveButton({ name }: { name: string }): JSX.Element {
  const hasOriginal = name === "default" || SPECIAL_TEMPLATES.includes(name);
  const action = hasOriginal ? "Go back to the built-in one" : "Delete this template";

  async function remove(): Promise<void> {
    await write("DELETE", path`/templates/${name}`);
    navigate("/templates", { replace: true });
    toast(hasOriginal ? "The built-in template is back" : "Template deleted");
  }

  return (
    <ConfirmButton
      icon="trash"
      question={`${action}?`}
      consequence={hasOriginal ? "Its tags are redrawn." : "This works only while no tag uses it."}
      action={hasOriginal ? "Go back" : "Delete"}
      onConfirm={remove}
    >
      {action}
    </ConfirmButton>
  );
}

interface VersionsDialogProps extends Closable {
  template: Template;
  onOpen: (version: Template) => void;
}

export function VersionsDialog({
  template: { name, builtin },
  onOpen,
  onClose,
}: VersionsDialogProps): JSX.Element {
  const { calendar } = useStore();
  const query = useQuery<List<TemplateVersion>>(path`/templates/${name}/versions`, "templates");

  async function open(version: number): Promise<void> {
    onOpen(await read<Template>(withQuery(path`/templates/${name}`, { version })));
    onClose();
  }

  return (
    <Dialog title={`Versions of ${name}`} onClose={onClose}>
      <Loaded query={query}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty icon="clock" title="Never changed">
              Each save is kept here.
            </Empty>
          ) : (
            <ul class="divided">
              {items.map(({ version, updated_at, updated_by }) => (
                <li key={version} class="row spread">
                  <div>
                    <strong>Version {version}</strong>
                    <div class="note">
                      <bdi>{updated_by && actorName(updated_by)}</bdi>,{" "}
                      {updated_at && calendar.show(updated_at)}
                    </div>
                  </div>
                  <Button label={`Open version ${version}`} onClick={() => open(version)}>
                    Open
                  </Button>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
      {!builtin && <RemoveButton name={name} />}
    </Dialog>
  );
}
