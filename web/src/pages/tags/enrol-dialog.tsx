import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { write } from "../../api/client";
import type { TagImport } from "../../api/schemas";
import { panelOptions } from "../../components/panel-names";
import { count } from "../../format/words";
import { useStore } from "../../shell/store";
import { type Closable, FormDialog } from "../../ui/dialog";
import { type Option, Segments, Select, TextField } from "../../ui/fields";
import { FileButton } from "../../ui/file-picker";
import type { FormValues } from "../../ui/form";
import { toast } from "../../ui/toast";

const METHODS: Option<"one" | "file">[] = [
  ["one", "One tag"],
  ["file", "From a file"],
];

function OneTag(): JSX.Element {
  return (
    <>
      <TextField label="Tag id" name="id" hint="16 hex digits." required />
      <TextField label="Key" name="key" hint="32 hex digits. The gateway never shows it again." required />
      <Select label="Panel" name="panel" options={panelOptions(useStore().panels)} />
    </>
  );
}

export function EnrolDialog({ onClose }: Closable): JSX.Element {
  const [method, setMethod] = useState<"one" | "file">("one");
  const [file, setFile] = useState<File | null>(null);

  async function enrolOne(values: FormValues): Promise<void> {
    await write("POST", "/tags", [
      { id: values.text("id"), key: values.text("key"), panel: values.text("panel") },
    ]);
    toast("Tag enrolled");
  }

  async function enrolFile(): Promise<void> {
    if (!file) throw new Error("Choose a file first.");
    const { created, updated } = await write<TagImport>("POST", "/imports/tags", file);
    toast(`${count(created, "tag")} enrolled, ${updated} changed`);
  }

  return (
    <FormDialog
      title="Enrol tags"
      action="Enrol"
      onSubmit={method === "one" ? enrolOne : enrolFile}
      onClose={onClose}
    >
      <Segments label="How" options={METHODS} value={method} onValue={setMethod} />
      {method === "one" ? (
        <OneTag />
      ) : (
        <>
          <p class="muted">
            A CSV file with the columns <code>id</code>, <code>panel</code> and <code>key</code>. With a
            column <code>sku</code>, the tags are linked as well.
          </p>
          <div class="row">
            <FileButton onFile={setFile}>Choose a file</FileButton>
            {file?.name}
          </div>
        </>
      )}
    </FormDialog>
  );
}
