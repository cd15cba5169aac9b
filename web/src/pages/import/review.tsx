import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { withQuery, write } from "../../api/client";
import type { Import } from "../../api/schemas";
import { count, fileSize } from "../../format/words";
import { Button } from "../../ui/button";
import { Card } from "../../ui/page";
import { Loading } from "../../ui/states";
import { Notice } from "../../ui/status";
import { ColumnsCard } from "./columns-card";
import { Changes, Counts, Problems } from "./report";
import { type Corrections, type DryRun, useDryRun } from "./use-dry-run";

function DryRunSummary({ run: { checking, report, refusal } }: { run: DryRun }): JSX.Element {
  if (refusal) return <Notice tone="bad">{refusal}</Notice>;
  if (!report) return <Loading />;
  return (
    <div class="stack" aria-busy={checking}>
      <Counts report={report} />
      {report.flagged > 0 && (
        <Notice tone="warn">
          {count(report.flagged, "price rises or falls", "prices rise or fall")} fivefold or more. Check the
          changes below.
        </Notice>
      )}
      {report.created + report.updated === 0 && <Notice tone="quiet">This file changes nothing.</Notice>}
    </div>
  );
}

interface ReviewProps {
  file: File;
  onApplied: (report: Import) => void;
  onCancel: () => void;
}

/** What a file would change, with the controls to correct how it is read. */
export function Review({ file, onApplied, onCancel }: ReviewProps): JSX.Element {
  const [corrections, setCorrections] = useState<Corrections>({});
  const run = useDryRun(file, corrections);
  const { checking, reading, report } = run;
  const changes = report ? report.created + report.updated : 0;

  function correct(change: Corrections): void {
    // Another encoding spells the headers differently, so columns chosen by their old spelling are dropped.
    const kept = Object.entries(corrections).filter(
      ([name]) => !("encoding" in change && name.startsWith("column.")),
    );
    setCorrections({ ...Object.fromEntries(kept), ...change });
  }

  async function apply(): Promise<void> {
    onApplied(await write<Import>("POST", withQuery("/imports", { ...corrections, name: file.name }), file));
  }

  const actions = (
    <>
      <Button onClick={onCancel}>Cancel</Button>
      <Button kind="primary" disabled={checking || changes === 0} onClick={apply}>
        {changes ? `Apply ${count(changes, "change")}` : "Apply"}
      </Button>
    </>
  );

  return (
    <>
      <Card
        title={file.name}
        hint={`${fileSize(file.size)}. ${checking ? "Checking…" : "Nothing is changed until you apply it."}`}
        actions={actions}
      >
        <DryRunSummary run={run} />
      </Card>
      {reading && <ColumnsCard reading={reading} corrections={corrections} onCorrect={correct} />}
      {reading && <Problems reading={reading} />}
      {report && <Changes report={report} />}
    </>
  );
}
