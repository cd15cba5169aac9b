import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { path } from "../../api/client";
import type { Import, UpdateDetails } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { NeedsRole } from "../../components/needs-role";
import { UpdateReport } from "../../components/update-report";
import { Button, LinkButton } from "../../ui/button";
import { DropZone } from "../../ui/file-picker";
import { Card, Page } from "../../ui/page";
import { FolderLists } from "./folder-lists";
import { PastImports } from "./past-imports";
import { Counts, Problems } from "./report";
import { Review } from "./review";
import "./import-page.css";

function Applied({ report, onAgain }: { report: Import; onAgain: () => void }): JSX.Element {
  const url = report.update === null ? null : path`/updates/${report.update}`;
  const update = useQuery<UpdateDetails>(url, "updates", "tags").data;
  const actions = (
    <>
      <Button onClick={onAgain}>Import another</Button>
      <LinkButton kind="primary" href="/products">
        See products
      </LinkButton>
    </>
  );
  return (
    <>
      <Card title="The file is imported" actions={actions}>
        <Counts report={report} />
      </Card>
      {update && update.total > 0 && <UpdateReport update={update} />}
      <Problems reading={report} />
    </>
  );
}

function Importer(): JSX.Element {
  const [file, setFile] = useState<File | null>(null);
  const [report, setReport] = useState<Import | null>(null);

  function startOver(): void {
    setFile(null);
    setReport(null);
  }

  if (report) return <Applied report={report} onAgain={startOver} />;
  if (file) return <Review file={file} onApplied={setReport} onCancel={startOver} />;
  return (
    <>
      <NeedsRole minRole="pricer" to="import prices">
        <DropZone title="Drop a price list here" onFile={setFile}>
          CSV, Excel or JSON, just as your till or head office saves it. You see what would change before
          anything does.
        </DropZone>
      </NeedsRole>
      <FolderLists />
      <PastImports />
    </>
  );
}

export function ImportPage(): JSX.Element {
  return (
    <Page title="Import">
      <Importer />
    </Page>
  );
}
