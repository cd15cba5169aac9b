import type { JSX } from "preact";
import { path, type List, write } from "../../api/client";
import type { Rollout } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { Ago } from "../../components/ago";
import { TagLink } from "../../components/links";
import { actorName } from "../../format/actor";
import { capitalised, count, number } from "../../format/words";
import { Button } from "../../ui/button";
import { Card } from "../../ui/page";
import { Empty, Loaded } from "../../ui/states";
import { Badge, Notice, Progress, type Tone } from "../../ui/status";

const TONES: Record<Rollout["state"], Tone> = { running: "busy", stopped: "warn", done: "good" };
// Both lists are cut short, because they have no pages.
const ROLLOUTS_SHOWN = 20;
const FAILURES_SHOWN = 5;

function RolloutRow({ rollout }: { rollout: Rollout }): JSX.Element {
  const { id, board, version, state, reason, total, installed, failed, failures } = rollout;
  const name = `Version ${version} for ${board}`;
  const toggle = (): Promise<unknown> =>
    write("PATCH", path`/firmware/rollouts/${id}`, { state: state === "running" ? "stopped" : "running" });
  return (
    <li class="stack tight">
      <div class="row spread">
        <div>
          <h3>{name}</h3>
          <p class="note">
            <bdi>{actorName(rollout.created_by)}</bdi>, <Ago at={rollout.created_at} />. On{" "}
            {number(installed)} of {count(total, "tag")}
            {failed > 0 && `; ${number(failed)} failed`}.
          </p>
        </div>
        <div class="row">
          <Badge tone={TONES[state]}>{capitalised(state)}</Badge>
          {state !== "done" && <Button onClick={toggle}>{state === "running" ? "Stop" : "Go on"}</Button>}
        </div>
      </div>
      <Progress label={name} value={installed} total={total} tone={TONES[state]} />
      {state === "stopped" && reason && <Notice tone="warn">{capitalised(reason)}</Notice>}
      {failures.slice(0, FAILURES_SHOWN).map((failure) => (
        <p key={failure.tag} class="small">
          <TagLink id={failure.tag} /> {failure.reason}
        </p>
      ))}
    </li>
  );
}

export function Rollouts(): JSX.Element {
  const query = useQuery<List<Rollout>>(`/firmware/rollouts?limit=${ROLLOUTS_SHOWN}`, "firmware");
  return (
    <Card title="Rollouts">
      <Loaded query={query}>
        {({ items }) =>
          items.length ? (
            <ul class="divided">
              {items.map((rollout) => (
                <RolloutRow key={rollout.id} rollout={rollout} />
              ))}
            </ul>
          ) : (
            <Empty icon="clock" title="No rollouts yet" />
          )
        }
      </Loaded>
    </Card>
  );
}
