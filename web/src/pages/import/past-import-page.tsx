import type { JSX } from "preact";
import { path } from "../../api/client";
import type { PastImportDetails } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { useStore } from "../../shell/store";
import { LinkButton } from "../../ui/button";
import { Card, Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import { Notice } from "../../ui/status";
import { Table } from "../../ui/table";
import { importName, senderOf } from "./past-imports";
import { Counts, Problems } from "./report";

function Columns({ past: { columns, format, encoding } }: { past: PastImportDetails }): JSX.Element | null {
  const rows = Object.entries(columns);
  if (rows.length === 0) return null;
  return (
    <Card title="How it was read" hint={`${format?.toUpperCase()}, ${encoding}`}>
      <Table
        label="Columns"
        rows={rows}
        rowKey={([field]) => field}
        columns={[
          { title: "Column", cell: ([, header]) => <bdi>{header}</bdi> },
          { title: "Read as", cell: ([field]) => field },
        ]}
      />
    </Card>
  );
}

function Details({ past }: { past: PastImportDetails }): JSX.Element {
  const { calendar } = useStore();
  return (
    <>
      <Card
        title={past.error === null ? "The file was imported" : "The file was refused, and changed nothing"}
        hint={`${senderOf(past)}, ${calendar.show(past.at)}`}
        actions={
          past.update !== null && <LinkButton href={path`/updates/${past.update}`}>See its labels</LinkButton>
        }
      >
        {past.error === null ? <Counts report={past} /> : <Notice tone="bad">{past.error}</Notice>}
      </Card>
      <Problems reading={past} />
      <Columns past={past} />
    </>
  );
}

export function PastImportPage({ id }: { id: string }): JSX.Element {
  const query = useQuery<PastImportDetails>(path`/imports/${id}`);
  return (
    <Page title={query.data ? importName(query.data) : "Import"} back={{ href: "/import", label: "Import" }}>
      <Loaded query={query}>{(past) => <Details past={past} />}</Loaded>
    </Page>
  );
}
