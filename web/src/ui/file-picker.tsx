import type { ComponentChildren, JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { Button } from "./button";
import { Empty } from "./states";
import { toastFailure } from "./toast";
import "./file-picker.css";

interface PickerProps {
  accept?: string;
  kind?: "plain" | "primary";
  onFile: (file: File) => unknown;
  children: ComponentChildren;
}

/** A button that asks for a file. It is busy while `onFile` works, and a toast reports a failure. */
export function FileButton({ accept, kind, onFile, children }: PickerProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [busy, setBusy] = useState(false);

  async function handleChange({ currentTarget }: JSX.TargetedEvent<HTMLInputElement>): Promise<void> {
    const file = currentTarget.files?.[0];
    currentTarget.value = ""; // Otherwise choosing the same file again would fire no event.
    if (!file) return;
    setBusy(true);
    await toastFailure(() => onFile(file));
    setBusy(false);
  }

  return (
    <>
      <input ref={input} type="file" hidden accept={accept} onChange={handleChange} />
      <Button kind={kind} icon="upload" busy={busy} onClick={() => input.current?.click()}>
        {children}
      </Button>
    </>
  );
}

export function DropZone({ title, onFile, children }: PickerProps & { title: string }): JSX.Element {
  const [hovered, setHovered] = useState(false);

  function hover(event: DragEvent): void {
    event.preventDefault();
    setHovered(event.type === "dragover");
  }

  function drop(event: DragEvent): void {
    hover(event);
    const file = event.dataTransfer?.files[0];
    if (file) onFile(file);
  }

  const choose = (
    <FileButton kind="primary" onFile={onFile}>
      Choose a file
    </FileButton>
  );
  return (
    <div class="drop-zone" data-hovered={hovered} onDragOver={hover} onDragLeave={hover} onDrop={drop}>
      <Empty icon="file" title={title} action={choose}>
        {children}
      </Empty>
    </div>
  );
}
