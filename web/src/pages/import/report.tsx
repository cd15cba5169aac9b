import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Import, ImportChange } from "../../api/schemas";
import type { Amount } from "../../format/money";
import { capitalised, number } from "../../format/words";
import { useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { Card } from "../../ui/page";
import { Badge } from "../../ui/status";
import { type Column, Table, WithNote } from "../../ui/table";
import type { ImportReading } from "./use-dry-run";

/** Few at first, so that a long list of problems does not push the changes out of sight. */
const ROWS_AT_FIRST = 8;
const MORE_ROWS = 100;

type ImportCounts = Pick<Import, "created" | "updated" | "unchanged" | "skipped">;

export function Counts({ report }: { report: ImportCounts }): JSX.Element {
  const counts: [string, number][] = [
    ["New", report.created],
    ["Changed", report.updated],
    ["Unchanged", report.unchanged],
    ["Rows skipped", report.skipped],
  ];
  return (
    <dl class="import-counts">
      {counts.map(([name, value]) => (
        <div key={name}>
          <dt class="note">{name}</dt>
          <dd>{number(value)}</dd>
        </div>
      ))}
    </dl>
  );
}

interface ExpandableTableProps<T> {
  title: string;
  rows: T[];
  /** May exceed the number of rows, because the gateway cuts long lists short. */
  total: number;
  columns: Column<T>[];
}

function ExpandableTable<T>({ title, rows, total, columns }: ExpandableTableProps<T>): JSX.Element | null {
  const [limit, setLimit] = useState(ROWS_AT_FIRST);
  if (rows.length === 0) return null;
  const shown = rows.slice(0, limit);
  const more = shown.length < rows.length && (
    <Button onClick={() => setLimit(limit + MORE_ROWS)}>Show more</Button>
  );
  return (
    <Card
      title={title}
      hint={shown.length < total && `The first ${number(shown.length)} of ${number(total)}`}
      actions={more}
    >
      <Table label={title} rows={shown} rowKey={(_, index) => index} columns={columns} />
    </Card>
  );
}

type ImportProblems = Pick<ImportReading, "problems" | "problem_count">;

export function Problems({ reading: { problems, problem_count } }: { reading: ImportProblems }): JSX.Element {
  return (
    <ExpandableTable
      title="Problems"
      rows={problems}
      total={problem_count ?? problems.length}
      columns={[
        { title: "Row", style: ["narrow"], cell: ({ row }) => row || "–" },
        {
          title: "What is wrong",
          cell: ({ column, message }) => (
            <WithNote
              note={
                column && (
                  <>
                    Column <bdi>{column}</bdi>
                  </>
                )
              }
            >
              {capitalised(message)}
            </WithNote>
          ),
        },
        {
          title: "Kind",
          style: ["narrow", "untitled"],
          cell: ({ severity }) =>
            severity === "error" ? <Badge tone="bad">Error</Badge> : <Badge tone="warn">Warning</Badge>,
        },
      ]}
    />
  );
}

export function Changes({ report }: { report: Import }): JSX.Element {
  const { money } = useStore();
  const price = (amount: Amount | null): string => (amount ? money.show(amount) : "–");
  const product = ({ sku, name, flagged }: ImportChange): JSX.Element => (
    <WithNote note={<bdi>{sku}</bdi>}>
      <bdi>{name}</bdi> {flagged && <Badge tone="warn">Large change</Badge>}
    </WithNote>
  );
  return (
    <ExpandableTable
      title="Changes"
      rows={report.changes ?? []}
      total={report.created + report.updated}
      columns={[
        { title: "Product", cell: product },
        {
          title: "Now",
          style: ["end"],
          cell: (change) => <span class="muted">{price(change.old_price)}</span>,
        },
        {
          title: "From the file",
          style: ["end"],
          cell: (change) => <strong>{price(change.new_price)}</strong>,
        },
      ]}
    />
  );
}
