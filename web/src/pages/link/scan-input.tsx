import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Button } from "../../ui/button";
import { Icon } from "../../ui/icon";
import { Camera, cameraCanScan } from "./camera";

interface ScanInputProps {
  label: string;
  onCode: (code: string) => void;
}

/** Reads codes from a hand scanner, the keyboard or the camera. */
export function ScanInput({ label, onCode }: ScanInputProps): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  const [cameraOn, setCameraOn] = useState(false);

  // A hand scanner types wherever the focus is, so any character brings it back here.
  // A layout effect, because a plain one runs after the page is painted and could miss the first characters.
  useLayoutEffect(() => {
    function catchTyping({ key, ctrlKey, metaKey }: KeyboardEvent): void {
      if (/^\S$/.test(key) && !ctrlKey && !metaKey) input.current?.focus();
    }
    input.current?.focus();
    document.addEventListener("keydown", catchTyping);
    return () => document.removeEventListener("keydown", catchTyping);
  }, []);

  function submit(event: JSX.TargetedSubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const code = input.current?.value.trim();
    event.currentTarget.reset();
    if (code) onCode(code);
  }

  return (
    <>
      {cameraOn && <Camera onCode={onCode} />}
      <form class="scan-form" onSubmit={submit}>
        <div class="control">
          <Icon name="scan" />
          <input
            ref={input}
            aria-label={label}
            placeholder={label}
            autocomplete="off"
            autocapitalize="none"
            spellcheck={false}
            enterkeyhint="go"
          />
        </div>
        <Button submit kind="primary" icon="right" label="Go" />
      </form>
      {cameraCanScan && (
        <Button icon="camera" onClick={() => setCameraOn(!cameraOn)}>
          {cameraOn ? "Stop the camera" : "Scan with the camera"}
        </Button>
      )}
    </>
  );
}
