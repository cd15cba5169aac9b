import type { JSX } from "preact";
import { path } from "../../api/client";
import type { PastImport } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import { Ago } from "../../components/ago";
import { actorName } from "../../format/actor";
import { count, number } from "../../format/words";
import { Card } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Empty, Loaded } from "../../ui/states";
import { Badge } from "../../ui/status";
import { Table, WithNote } from "../../ui/table";

const PAGE_SIZE = 15;

export function importName({ id, name }: PastImport): string {
  return name || `Import ${id}`;
}

export function senderOf({ by }: PastImport): string {
  return by === null ? "Watched folder" : actorName(by);
}

function Outcome({ error, skipped }: PastImport): JSX.Element {
  if (error !== null) return <Badge tone="bad">Refused</Badge>;
  if (skipped > 0) return <Badge tone="warn">{count(skipped, "row")} skipped</Badge>;
  return <Badge tone="good">Imported</Badge>;
}

function ImportTable({ imports }: { imports: PastImport[] }): JSX.Element {
  return (
    <Table
      label="Past imports"
      rows={imports}
      rowKey={({ id }) => id}
      columns={[
        {
          title: "File",
          cell: (past) => (
            <WithNote
              note={
                <>
                  <bdi>{senderOf(past)}</bdi>, <Ago at={past.at} />
                </>
              }
            >
              <a href={path`/import/${past.id}`}>
                <bdi>{importName(past)}</bdi>
              </a>
            </WithNote>
          ),
        },
        { title: "New", style: ["end", "minor"], cell: ({ created }) => number(created) },
        { title: "Changed", style: ["end", "minor"], cell: ({ updated }) => number(updated) },
        { title: "Outcome", style: ["end"], cell: (past) => <Outcome {...past} /> },
      ]}
    />
  );
}

export function PastImports(): JSX.Element {
  const [query, paging] = usePagedList<PastImport>("/imports", {}, PAGE_SIZE, "imports");
  return (
    <Loaded query={query}>
      {(list) => (
        <>
          <Card title="Past imports">
            {list.items.length ? (
              <ImportTable imports={list.items} />
            ) : (
              <Empty icon="file" title="No imports yet" />
            )}
          </Card>
          <Pager list={list} paging={paging} noun="import" />
        </>
      )}
    </Loaded>
  );
}
