import type { JSX } from "preact";
import { write } from "../api/client";
import { count } from "../format/words";
import { useRole } from "../shell/store";
import { ConfirmButton } from "../ui/dialog";
import { toast } from "../ui/toast";

export const RELEASE_CONSEQUENCE =
  "A released tag is given the price in the restored database, which may be older than the one on its glass. If it is, send the current price instead.";

/** Lets tags that are ahead of a restored database be drawn again. */
export async function releaseTags(ids: string[]): Promise<void> {
  await write("POST", "/tags/actions", { action: "release", ids });
  toast(`${count(ids.length, "tag")} released`);
}

/** Only administrators see it. */
export function ReleaseTag({ id }: { id: string }): JSX.Element | null {
  if (!useRole("admin")) return null;
  return (
    <ConfirmButton
      question="Release this tag?"
      consequence={RELEASE_CONSEQUENCE}
      action="Release"
      onConfirm={() => releaseTags([id])}
    >
      Release
    </ConfirmButton>
  );
}
