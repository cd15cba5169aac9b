import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { FirmwareImage } from "../../api/schemas";
import { Ago } from "../../components/ago";
import { actorName } from "../../format/actor";
import { fileSize } from "../../format/words";
import { type Closable, ConfirmButton, DialogButton, FormDialog } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import { FileButton } from "../../ui/file-picker";
import type { FormValues } from "../../ui/form";
import { WithNote } from "../../ui/table";
import { toast } from "../../ui/toast";
import { ResourceCard } from "./resource-card";
import { Rollouts } from "./rollouts";

async function upload(file: File): Promise<void> {
  const { version, board } = await write<FirmwareImage>("POST", "/firmware", file);
  toast(`Version ${version} for ${board} is ready to roll out`);
}

function RolloutDialog({ image, onClose }: { image: FirmwareImage } & Closable): JSX.Element {
  const start = (values: FormValues): Promise<unknown> =>
    write("POST", "/firmware/rollouts", { image: image.id, first: Number(values.text("first")) });
  return (
    <FormDialog title={`Roll out version ${image.version}`} action="Start" onSubmit={start} onClose={onClose}>
      <p class="muted">
        It goes to every {image.board} tag with an older version. Labels keep their prices meanwhile.
      </p>
      <TextField
        label="Try it first on"
        name="first"
        type="number"
        unit="tags"
        min={1}
        defaultValue="3"
        hint="The others follow once these run it. A failure stops the rollout."
        required
      />
    </FormDialog>
  );
}

function ImageActions({ image }: { image: FirmwareImage }): JSX.Element {
  const name = `version ${image.version} for ${image.board}`;
  return (
    <>
      <DialogButton
        label={`Roll out ${name}`}
        dialog={(close) => <RolloutDialog image={image} onClose={close} />}
      >
        Roll out
      </DialogButton>
      <ConfirmButton
        kind="bare"
        icon="trash"
        label={`Delete ${name}`}
        question={`Delete ${name}?`}
        consequence="Tags that run it keep it."
        action="Delete"
        onConfirm={() => write("DELETE", path`/firmware/${image.id}`)}
      />
    </>
  );
}

export function Firmware(): JSX.Element {
  return (
    <>
      <ResourceCard<FirmwareImage>
        title="Firmware images"
        hint="The gateway takes only images signed with a key that it trusts."
        url="/firmware"
        topics={["firmware"]}
        icon="chip"
        none="No images yet"
        add={
          <FileButton kind="primary" onFile={upload}>
            Upload image
          </FileButton>
        }
        rowKey={(image) => image.id}
        columns={[
          {
            title: "Image",
            cell: ({ board, version }) => (
              <WithNote note={board}>
                <strong>Version {version}</strong>
              </WithNote>
            ),
          },
          { title: "Size", style: ["minor"], cell: (image) => fileSize(image.size) },
          {
            title: "Uploaded",
            style: ["minor"],
            cell: (image) => (
              <WithNote note={<bdi>{actorName(image.created_by)}</bdi>}>
                <Ago at={image.created_at} />
              </WithNote>
            ),
          },
        ]}
        rowActions={(image) => <ImageActions image={image} />}
      />
      <Rollouts />
    </>
  );
}
