import type { JSX } from "preact";
import { path } from "../../api/client";
import type { HistoryEntry } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import type { Span } from "../../charts/chart";
import { StepChart } from "../../charts/step-chart";
import { actorName } from "../../format/actor";
import { fromMinorUnits, toMinorUnits } from "../../format/money";
import { count, duration } from "../../format/words";
import { useStore } from "../../shell/store";
import { Card } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Loaded } from "../../ui/states";
import { Table, Titled } from "../../ui/table";

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

const SOURCES: Record<HistoryEntry["source"], string | null> = {
  api: null,
  import: "From a file",
  chain: "From head office",
  schedule: "As scheduled",
  currency: "The currency changed",
  clock: "The clock was corrected",
};

function isOffer({ sale_price, current_price }: HistoryEntry): boolean {
  return sale_price !== null && sale_price === current_price;
}

function delivery({ at, labels }: HistoryEntry): string {
  const times = labels.flatMap(({ shown_at }) => (shown_at ? [Date.parse(shown_at)] : []));
  if (times.length === 0) return "–";
  return `${count(times.length, "label")} after ${duration(Math.max(Math.max(...times) - Date.parse(at), 0))}`;
}

/** `changes` are newest first; `toNow` says that the newest is still in force. */
function HistoryChart({ changes, toNow }: { changes: HistoryEntry[]; toNow: boolean }): JSX.Element | null {
  const { money, calendar, settings } = useStore();
  const [newest, oldest] = [changes[0], changes.at(-1)];
  if (!newest || !oldest) return null;
  const [start, latest] = [Date.parse(oldest.at), Date.parse(newest.at)];
  // Room after the last change keeps it from being a line of no length.
  const end = Math.max(toNow ? Date.now() : 0, latest + Math.max((latest - start) / 8, MINUTE_MS));

  const spans = changes
    .flatMap((change, index): Span[] => {
      const { current_price, currency, at } = change;
      if (!current_price || currency !== settings.currency) return [];
      const later = changes[index - 1];
      const caption = `${money.show(current_price)} from ${calendar.show(at)}, set by ${actorName(change.by)}`;
      const value = Number(toMinorUnits(current_price));
      return [{ from: Date.parse(at), to: later ? Date.parse(later.at) : end, value, caption }];
    })
    .reverse();
  if (spans.length < 2) return null;

  const showUnits = (units: number): string => money.show(fromMinorUnits(BigInt(units), money.decimals));
  const values = spans.map((span) => span.value);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)].map(showUnits);
  const inDays = end - start > 2 * DAY_MS;
  return (
    <StepChart
      summary={`Between ${lowest} and ${highest} since ${calendar.day(start)}`}
      spans={spans}
      timeStep={inDays ? DAY_MS : MINUTE_MS}
      timeLabel={(time) => (inDays ? calendar.day(time) : calendar.time(time))}
      valueLabel={showUnits}
    />
  );
}

function HistoryTable({ changes }: { changes: HistoryEntry[] }): JSX.Element {
  const { money, calendar, settings } = useStore();

  function price({ current_price, currency }: HistoryEntry): string {
    if (!current_price) return "No price";
    return currency === settings.currency ? money.show(current_price) : `${current_price} ${currency}`;
  }

  return (
    <Table
      label="Price changes"
      rows={changes}
      rowKey={(_, index) => index}
      columns={[
        { title: "When", cell: (change) => calendar.show(change.at) },
        {
          title: "Who",
          cell: (change) => (
            <Titled note={SOURCES[change.source]}>
              <bdi>{actorName(change.by)}</bdi>
            </Titled>
          ),
        },
        { title: "Shown", look: ["minor"], cell: (change) => <span class="muted">{delivery(change)}</span> },
        {
          title: "Price",
          look: ["end"],
          cell: (change) => (
            <Titled note={isOffer(change) && "Offer"}>
              <strong>{price(change)}</strong>
            </Titled>
          ),
        },
      ]}
    />
  );
}

export function HistoryCard({ sku }: { sku: string }): JSX.Element {
  const [query, paging] = usePagedList<HistoryEntry>(
    path`/products/${sku}/history`,
    {},
    30,
    "products",
    "tags",
  );
  return (
    <Card title="Price history">
      <Loaded query={query}>
        {(list) => (
          <>
            <HistoryChart changes={list.items} toNow={!paging.previous} />
            <HistoryTable changes={list.items} />
            {(list.next || paging.previous) && <Pager list={list} paging={paging} noun="change" />}
          </>
        )}
      </Loaded>
    </Card>
  );
}
