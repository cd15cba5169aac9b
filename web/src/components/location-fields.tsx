import type { JSX } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { asTagId } from "../api/lookups";
import { setQuery } from "../router/location";
import { type Closable, FormDialog } from "../ui/dialog";
import { TextField } from "../ui/fields";
import type { FormValues } from "../ui/form";
import { Icon } from "../ui/icon";

interface LocationDialogProps extends Closable {
  title: string;
  location: string | null;
  /** What an empty field means. */
  ifEmpty: string;
  onSave: (location: string | null) => unknown;
}

export function LocationDialog({
  title,
  location,
  ifEmpty,
  onSave,
  onClose,
}: LocationDialogProps): JSX.Element {
  async function save(values: FormValues): Promise<void> {
    // A hand scanner types into whichever field is open.
    if (asTagId(values.text("location"))) throw new Error("That is a tag's id. Type where the tag hangs.");
    await onSave(values.optional("location"));
  }

  return (
    <FormDialog title={title} action="Save" onSubmit={save} onClose={onClose}>
      <TextField
        label="Location"
        name="location"
        defaultValue={location ?? ""}
        hint={`Such as “Aisle 4, bay 2”. The work list is grouped by what comes before the first comma. ${ifEmpty}`}
        focused
      />
    </FormDialog>
  );
}

/** Sets `location` in the address. It waits for Enter, because the gateway matches only whole words. */
export function LocationFilter({ location }: { location: string | null }): JSX.Element {
  const [typed, setTyped] = useState(location ?? "");
  useLayoutEffect(() => setTyped(location ?? ""), [location]);

  function type(text: string): void {
    setTyped(text);
    if (text === "") setQuery({ location: null });
  }

  return (
    <div class="control location-filter">
      <Icon name="place" />
      <input
        type="search"
        aria-label="Filter by location"
        placeholder="Location"
        autocomplete="off"
        value={typed}
        onInput={(event) => type(event.currentTarget.value)}
        onChange={(event) => setQuery({ location: event.currentTarget.value.trim() })}
      />
    </div>
  );
}

export const LOCATION_FILTER_HINT =
  "A location is found by its first whole words: “Aisle 4” finds all its bays.";
