import { render } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { API_ROOT, type List, MAX_PAGE_SIZE, type QueryValues, readAll, withQuery } from "../../api/client";
import type { AttentionItem } from "../../api/schemas";
import { type Store, useStore } from "../../shell/store";
import { PrintSheet } from "./print-sheet";

/** A phone may raise `beforeprint` some time after the button was pressed, and more than once. */
const SHEET_LASTS_MS = 60_000;

/** Blocks until every page is read, because a browser prints as soon as its `beforeprint` event returns. */
function readAllNow(filters: QueryValues): AttentionItem[] {
  const items: AttentionItem[] = [];
  let after: string | null = null;
  do {
    const request = new XMLHttpRequest();
    request.open(
      "GET",
      API_ROOT + withQuery("/attention", { ...filters, limit: MAX_PAGE_SIZE, after }),
      false,
    );
    request.send();
    if (request.status !== 200) throw new Error(`The gateway answered ${request.status}.`);
    const page: List<AttentionItem> = JSON.parse(request.responseText);
    items.push(...page.items);
    after = page.next;
  } while (after);
  return items;
}

function createPrinting(location: string | null, store: Store) {
  const sheet = Object.assign(document.createElement("div"), { className: "print-sheet" });
  const ofGateway = { shelf: 0 };
  const ofShelves = { shelf: 1, location };
  let pressedAt = Number.NEGATIVE_INFINITY;

  function fill(gateway: AttentionItem[], shelves: AttentionItem[]): void {
    render(<PrintSheet gateway={gateway} shelves={shelves} location={location} store={store} />, sheet);
  }

  // Chromium lets no request through during print(), so the button reads first.
  async function onButton(): Promise<void> {
    fill(await readAll("/attention", ofGateway), await readAll("/attention", ofShelves));
    pressedAt = performance.now();
    window.print();
  }

  function onBeforePrint(): void {
    document.body.append(sheet);
    if (performance.now() - pressedAt < SHEET_LASTS_MS) return;
    try {
      fill(readAllNow(ofGateway), readAllNow(ofShelves));
    } catch {
      render(<h1>The work list could not be read. Try the page's own Print button.</h1>, sheet);
    }
  }

  return { sheet, onButton, onBeforePrint };
}

/**
 * Puts the whole list for `location` on paper in place of the page, also for the browser's own Print command.
 * Returns what the page's button does.
 */
export function usePrinting(location: string | null): () => Promise<void> {
  const store = useStore();
  const { sheet, onButton, onBeforePrint } = useMemo(
    () => createPrinting(location, store),
    [location, store],
  );
  useLayoutEffect(() => {
    addEventListener("beforeprint", onBeforePrint);
    return () => {
      removeEventListener("beforeprint", onBeforePrint);
      sheet.remove();
    };
  }, [sheet, onBeforePrint]);
  return onButton;
}
