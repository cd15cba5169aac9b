import type { JSX } from "preact";
import { TextField } from "../ui/fields";

/** The gateway's own minimum. */
const MIN_LENGTH = 8;

export function NewPasswordField({ label, optional }: { label: string; optional?: boolean }): JSX.Element {
  return (
    <TextField
      label={label}
      name="password"
      type="password"
      autocomplete="new-password"
      minLength={MIN_LENGTH}
      hint={`At least ${MIN_LENGTH} characters.${optional ? " Leave empty to keep the present one." : ""}`}
      required={!optional}
    />
  );
}
