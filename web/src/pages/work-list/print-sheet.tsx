import type { JSX } from "preact";
import type { AttentionItem } from "../../api/schemas";
import { count, number } from "../../format/words";
import type { Store } from "../../shell/store";
import { type Round, areaOf, byArea, roundsOf } from "./groups";
import { NO_LOCATION, productOf, showsOf, sinceOf, wantedOf } from "./item-words";
import { kindName } from "./kinds";
import "./print-sheet.css";

function Why({ item, store }: { item: AttentionItem; store: Store }): JSX.Element {
  return (
    <td>
      <strong>{kindName(item.kind)}</strong> since {sinceOf(item, store.calendar)}. {item.detail}{" "}
      <em>{item.action}</em>
    </td>
  );
}

function RoundTable({ round, store }: { round: Round; store: Store }): JSX.Element {
  return (
    <table data-shows-less={round.showsLess}>
      <thead>
        <tr>
          <th colSpan={5}>
            <h2>
              {round.title} ({number(round.items.length)})
            </h2>
          </th>
        </tr>
        <tr>
          <th>Done</th>
          <th>Product and location</th>
          <th>Shows</th>
          <th>Should show</th>
          <th>Why, and what to do</th>
        </tr>
      </thead>
      {byArea(round.items).map(([key, items]) => (
        <tbody key={key}>
          <tr class="print-area">
            <th colSpan={5}>
              <bdi>{areaOf(items[0]) || NO_LOCATION}</bdi>
            </th>
          </tr>
          {items.map((item) => (
            <tr key={item.tag}>
              <td class="print-tick" />
              <td class="print-product">
                <strong>
                  <bdi>{productOf(item)}</bdi>
                </strong>
                <bdi>{item.location}</bdi>
                <code>{item.tag}</code>
              </td>
              <td class="print-price">{showsOf(item, store.money)}</td>
              <td class="print-price">
                {wantedOf(item, store.money)} {item.kind === "ahead" && <small>if released</small>}
              </td>
              <Why item={item} store={store} />
            </tr>
          ))}
        </tbody>
      ))}
    </table>
  );
}

function GatewayTable({ items, store }: { items: AttentionItem[]; store: Store }): JSX.Element {
  return (
    <table>
      <thead>
        <tr>
          <th colSpan={2}>
            <h2>The gateway ({number(items.length)})</h2>
          </th>
        </tr>
      </thead>
      <tbody>
        {items.map((item) => (
          <tr key={item.detail}>
            <td class="print-tick" />
            <Why item={item} store={store} />
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface PrintSheetProps {
  gateway: AttentionItem[];
  shelves: AttentionItem[];
  location: string | null;
  store: Store;
}

/** The work list on paper. */
export function PrintSheet({ gateway, shelves, location, store }: PrintSheetProps): JSX.Element {
  const rounds = roundsOf(shelves, shelves.filter((item) => item.shows_less).length);
  const heading = [
    store.settings.store_name,
    location && `Only ${location}`,
    store.calendar.show(Date.now()),
    count(gateway.length + shelves.length, "item"),
  ];
  return (
    <>
      <h1>Work list</h1>
      <p>{heading.filter(Boolean).join(" · ")}</p>
      {gateway.length > 0 && <GatewayTable items={gateway} store={store} />}
      {rounds.map((round) => (
        <RoundTable key={round.title} round={round} store={store} />
      ))}
    </>
  );
}
