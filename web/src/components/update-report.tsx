import type { JSX } from "preact";
import type { UpdateDetails } from "../api/schemas";
import { count } from "../format/words";
import { Card } from "../ui/page";
import { Notice } from "../ui/status";
import { Table, WithNote } from "../ui/table";
import { ProductLink, TagLink } from "./links";
import { StateBadge } from "./tag-state";
import { UpdateProgress } from "./update-progress";

/** The table has no pages, so the rest are only counted. */
const ROWS = 50;

function WithdrawnNotice({ skus }: { skus: string[] }): JSX.Element {
  const links = skus
    .slice(0, ROWS)
    .flatMap((sku, index) => [index > 0 && ", ", <ProductLink key={sku} sku={sku} />]);
  return (
    <Notice tone="warn">
      The scheduled price of {links}
      {skus.length > ROWS && " and others"} was withdrawn, so this update will never be done. Any other prices
      in it still apply.
    </Notice>
  );
}

/** How far an update has come, and which labels it still waits for. */
export function UpdateReport({ update }: { update: UpdateDetails }): JSX.Element {
  // Pending labels come last: they need no action, and the others do.
  const waiting = [...update.waiting]
    .sort((a, b) => Number(a.state === "pending") - Number(b.state === "pending"))
    .slice(0, ROWS);
  return (
    <Card title="On the shelves">
      <UpdateProgress update={update} />
      {update.withdrawn && <WithdrawnNotice skus={update.withdrawn_skus} />}
      {update.done && update.total > 0 && (
        <Notice tone="good">Every label shows this change or a later one.</Notice>
      )}
      {waiting.length > 0 && (
        <Table
          label="Labels still waiting"
          rows={waiting}
          rowKey={(tag) => tag.id}
          columns={[
            {
              title: "Still waiting",
              cell: (tag) => (
                <WithNote note={tag.detail}>
                  <TagLink id={tag.id} />
                </WithNote>
              ),
            },
            { title: "SKU", style: ["minor"], cell: ({ sku }) => sku !== null && <ProductLink sku={sku} /> },
            { title: "State", style: ["narrow"], cell: (tag) => <StateBadge state={tag.state} /> },
          ]}
        />
      )}
      {update.pending > waiting.length && waiting.length > 0 && (
        <p class="note">And {count(update.pending - waiting.length, "more label")}.</p>
      )}
    </Card>
  );
}
