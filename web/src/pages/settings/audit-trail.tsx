import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { path, read } from "../../api/client";
import type { AuditEntry } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import { actorName } from "../../format/actor";
import { capitalised, number } from "../../format/words";
import { setQuery, useLocation } from "../../router/location";
import { useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { SearchBox } from "../../ui/fields";
import { Card } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Empty, Loaded } from "../../ui/states";
import { Table, WithNote } from "../../ui/table";

const PAGE_SIZE = 50;
const SUBJECTS_AT_FIRST = 3;

/** "user.role_changed" reads "User role changed". */
function actionName(action: string): string {
  return capitalised(action.replaceAll(/[._]/g, " "));
}

function Subjects({ entry }: { entry: AuditEntry }): JSX.Element {
  const [all, setAll] = useState<string[] | null>(null);
  const shown = all ?? entry.subjects.slice(0, SUBJECTS_AT_FIRST);
  const showAll = async (): Promise<void> =>
    setAll((await read<AuditEntry>(path`/audit/${entry.id}`)).subjects);
  return (
    <>
      <bdi>{shown.join(", ")}</bdi>{" "}
      {shown.length < entry.count && <Button onClick={showAll}>Show all {number(entry.count)}</Button>}
    </>
  );
}

function Entries({ entries }: { entries: AuditEntry[] }): JSX.Element {
  const { calendar } = useStore();
  return (
    <Table
      label="Audit trail"
      rows={entries}
      rowKey={(entry) => entry.id}
      columns={[
        {
          title: "What",
          cell: (entry) => (
            <WithNote note={<bdi>{entry.detail}</bdi>}>
              <strong>{actionName(entry.action)}:</strong> <Subjects entry={entry} />
            </WithNote>
          ),
        },
        {
          title: "Who and when",
          cell: ({ actor, at }) => (
            <WithNote note={<time dateTime={at}>{calendar.show(at)}</time>}>
              <bdi>{actorName(actor)}</bdi>
            </WithNote>
          ),
        },
        { title: "From", style: ["minor"], cell: ({ client }) => client ?? "–" },
      ]}
    />
  );
}

export function AuditTrail(): JSX.Element {
  const q = useLocation().searchParams.get("q");
  const [query, paging] = usePagedList<AuditEntry>("/audit", { q }, PAGE_SIZE, "audit");
  return (
    <>
      <div class="row">
        <SearchBox
          label="Search by person, action or thing"
          value={q ?? ""}
          onValue={(q) => setQuery({ q })}
        />
      </div>
      <Loaded query={query}>
        {(list) => (
          <>
            <Card title="Audit trail" hint="Administrative changes. Prices have their own history.">
              {list.items.length ? (
                <Entries entries={list.items} />
              ) : (
                <Empty icon="search" title={q ? "No entry matches" : "No entries yet"} />
              )}
            </Card>
            <Pager list={list} paging={paging} noun="change" />
          </>
        )}
      </Loaded>
    </>
  );
}
