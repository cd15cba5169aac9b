import type { JSX } from "preact";
import type { List } from "../../api/client";
import type { Update } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { UpdateProgress, isScheduled } from "../../components/update-progress";
import { Card } from "../../ui/page";
import { Empty, Loaded } from "../../ui/states";

/** Keeps the card short. Running updates may exceed it. */
const ROWS = 4;
/** The newest open updates that are read. The page of all updates has the rest. */
const MAX_OPEN = 30;

/** Every running update; then, while there is room, the scheduled and the latest finished ones. */
function pick(open: Update[], finished: Update[]): Update[] {
  const running = open.filter((update) => !isScheduled(update));
  const others = [
    ...open.filter(isScheduled),
    ...finished.filter(({ id }) => !open.some((u) => u.id === id)),
  ];
  return [...running, ...others].slice(0, Math.max(running.length, ROWS));
}

export function UpdatesCard(): JSX.Element {
  const open = useQuery<List<Update>>(`/updates?done=0&limit=${MAX_OPEN}`, "updates");
  const finished = useQuery<List<Update>>(`/updates?done=1&limit=${ROWS}`, "updates");
  const all = (
    <a class="small" href="/updates">
      All updates
    </a>
  );
  return (
    <Card title="Updates" actions={all}>
      <Loaded query={open}>
        {({ items }) => {
          const updates = pick(items, finished.data?.items ?? []);
          if (updates.length === 0) return <Empty icon="clock" title="Nothing is on its way" />;
          return (
            <div class="divided">
              {updates.map((update) => (
                <UpdateProgress key={update.id} update={update} />
              ))}
            </div>
          );
        }}
      </Loaded>
    </Card>
  );
}
