import type { JSX } from "preact";
import { path, type List, MAX_PAGE_SIZE, withQuery, write } from "../../api/client";
import type { FolderList } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { Ago } from "../../components/ago";
import { useRole, useStore } from "../../shell/store";
import { ConfirmButton } from "../../ui/dialog";
import { Card } from "../../ui/page";
import { Badge } from "../../ui/status";
import { Table, WithNote } from "../../ui/table";

function LastFile({ list }: { list: FolderList }): JSX.Element {
  return (
    <WithNote note={<Ago at={list.last_at} />}>
      <a href={path`/import/${list.last_import}`}>
        <bdi>{list.name}</bdi>
      </a>{" "}
      {list.trouble === "refused" && <Badge tone="bad">Refused</Badge>}
      {list.trouble === "skipped" && <Badge tone="warn">Rows skipped</Badge>}
    </WithNote>
  );
}

function ForgetButton({ list }: { list: FolderList }): JSX.Element {
  return (
    <ConfirmButton
      kind="bare"
      icon="trash"
      label={`Forget ${list.name}`}
      question={`Forget the list of ${list.name}?`}
      consequence="It leaves the work list and is no longer expected. Its products and prices stay, and a new file is imported as usual."
      action="Forget"
      onConfirm={() => write("DELETE", path`/imports/lists/${list.id}`)}
    />
  );
}

/** Nothing in a store that has no watched folder. */
export function FolderLists(): JSX.Element | null {
  const { calendar } = useStore();
  const mayForget = useRole("pricer");
  const lists = useQuery<List<FolderList>>(
    withQuery("/imports/lists", { limit: MAX_PAGE_SIZE }),
    "imports",
  ).data;
  if (!lists?.total) return null;
  return (
    <Card title="Lists in the watched folder" hint="Forget a list that is no longer sent.">
      <Table
        label="Lists in the watched folder"
        rows={lists.items}
        rowKey={({ id }) => id}
        columns={[
          { title: "Last file", cell: (list) => <LastFile list={list} /> },
          {
            title: "Next expected by",
            cell: ({ expected_by }) => (expected_by ? calendar.show(expected_by) : "No usual time"),
          },
          mayForget && {
            title: "Actions",
            style: ["end", "narrow", "untitled"],
            cell: (list) => <ForgetButton list={list} />,
          },
        ]}
      />
    </Card>
  );
}
