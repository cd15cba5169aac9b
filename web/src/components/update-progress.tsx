import type { JSX } from "preact";
import { path } from "../api/client";
import type { Update } from "../api/schemas";
import { actorName } from "../format/actor";
import { capitalised, count, duration, number } from "../format/words";
import { useStore } from "../shell/store";
import { Badge, Progress } from "../ui/status";
import { Ago } from "./ago";

const KIND_NAMES: Record<string, string> = {
  price: "Price change",
  product: "Product change",
  import: "Import",
  offer_end: "End of an offer",
  enrol: "New tags",
  link: "Tag change",
  release: "Release after a restore",
  replace: "Tag replacement",
  template: "Template change",
  settings: "Settings change",
  clock: "Clock correction",
  picture: "New picture",
};

function updateName({ kind }: Update): string {
  return KIND_NAMES[kind] ?? capitalised(kind.replaceAll("_", " "));
}

function isOpen({ done, withdrawn }: Update): boolean {
  return !done && !withdrawn;
}

export function isScheduled(update: Update): update is Update & { due_at: string } {
  return isOpen(update) && update.due_at !== null && Date.parse(update.due_at) > Date.now();
}

function outcome(update: Update): string {
  if (!update.done_at) return `${number(update.total - update.pending)} of ${count(update.total, "label")}`;
  if (update.total === 0) return "No labels to change";
  const took = Date.parse(update.done_at) - Date.parse(update.due_at ?? update.created_at);
  return `${count(update.total, "label")} in ${duration(Math.max(took, 0))}`;
}

export function UpdateProgress({ update }: { update: Update }): JSX.Element {
  const { calendar } = useStore();
  const name = updateName(update);
  return (
    <div class="stack tight">
      <div class="row spread">
        <div>
          <a class="plain-link" href={path`/updates/${update.id}`}>
            {name}
          </a>
          <div class="note">
            {update.actor && (
              <>
                <bdi>{actorName(update.actor)}</bdi>,{" "}
              </>
            )}
            <Ago at={update.created_at} />
          </div>
        </div>
        {update.withdrawn ? (
          <Badge tone="quiet">Withdrawn</Badge>
        ) : (
          <span class="note">
            {isScheduled(update) ? `Starts ${calendar.showStart(update.due_at)}` : outcome(update)}
          </span>
        )}
      </div>
      {isOpen(update) && !isScheduled(update) && (
        <Progress label={name} value={update.total - update.pending} total={update.total} />
      )}
    </div>
  );
}
