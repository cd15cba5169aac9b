import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { path, ApiError, write } from "../../api/client";
import type { Template, TemplateDocument } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { NotFound } from "../../components/not-found";
import { count } from "../../format/words";
import { useUnsavedWarning } from "../../router/location";
import { useRole } from "../../shell/store";
import { Button } from "../../ui/button";
import { DialogButton } from "../../ui/dialog";
import { Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import { Notice } from "../../ui/status";
import { toast } from "../../ui/toast";
import { TemplateEditor } from "./template-editor";
import { type Undoable, useUndoable } from "./use-undoable";
import { VersionsDialog } from "./versions-dialog";

function documentOf({ description, layouts }: Template): TemplateDocument {
  return { description, layouts };
}

function useUndoKeys({ undo, redo }: Undoable<TemplateDocument>): void {
  // A layout effect, so that a key pressed just after an edit undoes that edit and not the one before.
  useLayoutEffect(() => {
    function onKey(event: KeyboardEvent): void {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
      event.preventDefault();
      (key === "y" || event.shiftKey ? redo : undo)?.();
    }
    document.addEventListener("keydown", onKey);
    return () => document.removeEventListener("keydown", onKey);
  }, [undo, redo]);
}

function Designer({ stored }: { stored: Template }): JSX.Element {
  const { name } = stored;
  const mayEdit = useRole("admin");
  const draft = useUndoable(documentOf(stored));
  // The version that the draft started from. `stored` changes when someone else saves.
  const [base, setBase] = useState({ version: stored.version, document: draft.value });
  const [conflict, setConflict] = useState(false);
  const unsaved = JSON.stringify(draft.value) !== JSON.stringify(base.document);
  useUnsavedWarning(unsaved && mayEdit ? "Leave without saving the template?" : null);
  useUndoKeys(draft);

  async function save(replacedVersion: number): Promise<void> {
    try {
      const saved = await write<Template>("PUT", path`/templates/${name}`, draft.value, {
        "If-Match": String(replacedVersion),
      });
      setBase({ version: saved.version, document: draft.value });
      setConflict(false);
      toast(saved.tags ? `Saved for ${count(saved.tags, "tag")}` : "Template saved");
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 412)) throw error;
      setConflict(true);
    }
  }

  const open = (version: Template): void => draft.change(() => documentOf(version));
  const actions = (
    <>
      <Button icon="undo" label="Undo" disabled={!draft.undo} onClick={draft.undo} />
      <Button icon="redo" label="Redo" disabled={!draft.redo} onClick={draft.redo} />
      {mayEdit && (
        <>
          <DialogButton
            icon="clock"
            dialog={(close) => <VersionsDialog template={stored} onOpen={open} onClose={close} />}
          >
            Versions
          </DialogButton>
          <Button kind="primary" disabled={!unsaved} onClick={() => save(base.version)}>
            Save
          </Button>
        </>
      )}
    </>
  );

  return (
    <Page
      title={name}
      section="Template"
      subtitle={stored.description}
      back={{ href: "/templates", label: "Templates" }}
      actions={actions}
    >
      {!mayEdit && (
        <Notice tone="quiet">You can try things out here. Only an administrator can save them.</Notice>
      )}
      {conflict && (
        <Notice tone="bad" action={<Button onClick={() => save(stored.version)}>Save mine anyway</Button>}>
          Someone else has saved this template since you opened it. Theirs stays under Versions.
        </Notice>
      )}
      <TemplateEditor name={name} draft={draft} />
    </Page>
  );
}

export function DesignerPage({ name }: { name: string }): JSX.Element {
  const query = useQuery<Template>(path`/templates/${name}`, "templates");
  return (
    <Loaded query={query} missing={<NotFound what="template" />}>
      {(stored) => <Designer stored={stored} />}
    </Loaded>
  );
}
