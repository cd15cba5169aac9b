import { useEffect, useState } from "preact/hooks";
import { ApiError, messageOf, request, withQuery } from "../../api/client";
import type { Import } from "../../api/schemas";

/** Query values of POST /imports: what the user has corrected. */
export type Corrections = Record<string, string | null>;

/** How a file was read. A refusal has these too, as far as the gateway got. */
export type ImportReading = Pick<Import, "headers" | "sample" | "columns" | "problems"> &
  Partial<Pick<Import, "format" | "encoding" | "problem_count">>;

export interface DryRun {
  checking: boolean;
  /** How the file was read, as far as it was. */
  reading?: ImportReading;
  /** What applying would do; absent if the file was refused. */
  report?: Import;
  refusal?: string;
}

function readingOf(error: unknown): ImportReading | undefined {
  if (!(error instanceof ApiError && Array.isArray(error.problem.headers))) return undefined;
  return { headers: [], sample: [], columns: {}, problems: [], ...error.problem };
}

/** Sends the file as a dry run, and again after each correction. */
export function useDryRun(file: File, corrections: Corrections): DryRun {
  const [run, setRun] = useState<Omit<DryRun, "checking"> & { checked?: Corrections }>({});

  useEffect(() => {
    const abort = new AbortController();
    request("POST", withQuery("/imports", { ...corrections, dry_run: 1 }), {
      body: file,
      signal: abort.signal,
    })
      .then((response): Promise<Import> => response.json())
      .then((report) => setRun({ checked: corrections, reading: report, report }))
      .catch((error: unknown) => {
        if (abort.signal.aborted) return;
        // Keep the last reading: without it the controls would vanish, and a bad correction could not be undone.
        setRun((last) => ({
          checked: corrections,
          reading: readingOf(error) ?? (last.reading && { ...last.reading, problems: [] }),
          refusal: messageOf(error),
        }));
      });
    return () => abort.abort();
  }, [file, corrections]);

  return { ...run, checking: run.checked !== corrections };
}
