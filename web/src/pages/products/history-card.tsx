import type { JSX } from "preact";
import { path } from "../../api/client";
import type { HistoryEntry } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import type { Span } from "../../charts/chart";
import { StepChart } from "../../charts/step-chart";
import { actorName } from "../../format/actor";
import { type Amount, fromMinorUnits, toMinorUnits } from "../../format/money";
import { multiBuyText } from "../../format/multi-buy";
import { count, duration } from "../../format/words";
import { useStore } from "../../shell/store";
import { Card } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Loaded } from "../../ui/states";
import { Table, WithNote } from "../../ui/table";

const PAGE_SIZE = 30;
const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

const SOURCES: Record<HistoryEntry["source"], string | null> = {
  api: null,
  import: "From a file",
  chain: "From head office",
  schedule: "As scheduled",
  currency: "The currency changed",
  clock: "The clock was corrected",
  promotion: "In a promotion",
  upgrade: "Corrected by an upgrade",
};

/** Without these, entries that differ only in them would look the same. */
function remarks(entry: HistoryEntry, show: (amount: Amount) => string): JSX.Element[] {
  const { sale_price, markdown, card_price, multi_buy, mistake } = entry;
  return [
    sale_price !== null && sale_price === entry.current_price && (markdown ? "Markdown" : "Offer"),
    card_price && `Card price ${show(card_price)}`,
    multi_buy && multiBuyText(multi_buy, { show }),
    mistake && "Marked as a mistake",
  ].flatMap((remark) =>
    remark
      ? [
          <div key={remark} class="note">
            {remark}
          </div>,
        ]
      : [],
  );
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
  // The chart runs on for at least an eighth of its span, or the newest price would be a line of no length.
  const end = Math.max(toNow ? Date.now() : 0, latest + Math.max((latest - start) / 8, MINUTE_MS));

  const spans = changes
    .flatMap((change): Span[] => {
      const { current_price, currency, at, replaced_at } = change;
      if (!current_price || currency !== settings.currency) return [];
      const caption = `${money.show(current_price)} from ${calendar.show(at)}, set by ${actorName(change.by)}`;
      const value = Number(toMinorUnits(current_price));
      return [
        {
          from: Date.parse(at),
          to: change === newest || !replaced_at ? end : Date.parse(replaced_at),
          value,
          caption,
        },
      ];
    })
    .reverse();
  if (spans.length < 2) return null;

  const showUnits = (units: number): string => money.show(fromMinorUnits(BigInt(units), money.decimals));
  const values = spans.map((span) => span.value);
  const [lowest, highest] = [Math.min(...values), Math.max(...values)].map(showUnits);
  // Over a shorter span the same date would be repeated along the axis.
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

  function showIn(currency: string): (amount: Amount) => string {
    return (amount) => (currency === settings.currency ? money.show(amount) : `${amount} ${currency}`);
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
            <WithNote note={SOURCES[change.source]}>
              <bdi>{actorName(change.by)}</bdi>
            </WithNote>
          ),
        },
        { title: "Shown", style: ["minor"], cell: (change) => <span class="muted">{delivery(change)}</span> },
        {
          title: "Price",
          style: ["end"],
          cell: (change) => (
            <>
              <strong>
                {change.current_price ? showIn(change.currency)(change.current_price) : "No price"}
              </strong>
              {remarks(change, showIn(change.currency))}
            </>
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
    PAGE_SIZE,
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
