import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { AttentionItem } from "../../api/schemas";
import { number } from "../../format/words";
import { useRole, useStore } from "../../shell/store";
import { Button, LinkButton } from "../../ui/button";
import { Card } from "../../ui/page";
import { Badge } from "../../ui/status";
import { type Group, groupBy } from "./groups";
import { sinceOf } from "./item-words";
import { kindName, mendingPage } from "./kinds";
import "./gateway-card.css";

/** One failed switch can take many access points with it, and they must not hide the shelves or another kind. */
const SHOWN_AT_FIRST = 2;

function Trouble({ items }: { items: Group }): JSX.Element {
  const { calendar } = useStore();
  const [showsAll, setShowsAll] = useState(false);
  const [{ kind, action }] = items;
  const page = mendingPage(kind);
  const mayOpen = useRole(page?.minRole ?? "viewer");
  const shown = showsAll ? items : items.slice(0, SHOWN_AT_FIRST);
  return (
    <li class="gateway-trouble">
      <Badge tone="warn">{kindName(kind)}</Badge>
      {shown.map((item) => (
        <p key={item.detail} class="muted">
          {item.detail}{" "}
          <time class="nowrap" dateTime={item.since}>
            Since {sinceOf(item, calendar)}.
          </time>
        </p>
      ))}
      {shown.length < items.length && (
        <Button onClick={() => setShowsAll(true)}>Show all {number(items.length)}</Button>
      )}
      <p>{action}</p>
      {page && mayOpen && <LinkButton href={page.href}>Go to {page.name}</LinkButton>}
    </li>
  );
}

interface GatewayCardProps {
  items: AttentionItem[];
  /** In a narrow window only the kinds are then named at first, to leave room for more urgent shelves. */
  mayFold: boolean;
}

/** The items that are about no one shelf. */
export function GatewayCard({ items, mayFold }: GatewayCardProps): JSX.Element {
  const [isOpened, setOpened] = useState(false);
  const fold = mayFold && (
    <Button kind="bare" icon={isOpened ? "up" : "down"} onClick={() => setOpened(!isOpened)}>
      {isOpened ? "Hide details" : "Show details"}
    </Button>
  );
  return (
    <div class="gateway-card" data-folded={mayFold && !isOpened}>
      <Card title="The gateway" actions={fold}>
        <ul class="divided">
          {groupBy(items, ({ kind, action }) => `${kind} ${action}`).map(([key, group]) => (
            <Trouble key={key} items={group} />
          ))}
        </ul>
      </Card>
    </div>
  );
}
