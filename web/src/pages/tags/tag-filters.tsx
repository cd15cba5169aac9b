import type { JSX } from "preact";
import { LocationFilter } from "../../components/location-fields";
import { panelOptions } from "../../components/panel-names";
import { TAG_STATES } from "../../components/tag-state";
import { setQuery } from "../../router/location";
import { useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { type Option, SearchBox, Segments, Select } from "../../ui/fields";
import { Notice } from "../../ui/status";
import "./tag-filters.css";

const FILTER_NAMES = ["q", "location", "state", "battery_low", "panel", "sku", "access_point"] as const;
export type Filters = Record<(typeof FILTER_NAMES)[number], string | null>;

export function filtersOf(address: URLSearchParams): Filters {
  return Object.fromEntries(FILTER_NAMES.map((name) => [name, address.get(name) || null])) as Filters;
}

const STATES: Option[] = [
  ["", "Any state"],
  ...Object.entries(TAG_STATES).map(([state, { name }]): Option => [state, name]),
  ["battery_low", "Low battery"],
];

const VIEWS: Option[] = [
  ["grid", "Pictures"],
  ["table", "Table"],
];

function chooseState(choice: string): void {
  setQuery(choice === "battery_low" ? { state: null, battery_low: 1 } : { state: choice, battery_low: null });
}

export function TagFilters({ filters, view }: { filters: Filters; view: string }): JSX.Element {
  const panels: Option[] = [["", "Any panel"], ...panelOptions(useStore().panels)];
  const { q, location, state, battery_low, panel, sku, access_point } = filters;
  const showAll = <Button onClick={() => setQuery({ sku: null, access_point: null })}>Show all</Button>;
  return (
    <>
      <div class="row tag-filters">
        <SearchBox label="Search by tag, product or SKU" value={q ?? ""} onValue={(q) => setQuery({ q })} />
        <LocationFilter location={location} />
        <Select
          compact
          label="State"
          options={STATES}
          value={battery_low ? "battery_low" : (state ?? "")}
          onValue={chooseState}
        />
        <Select
          compact
          label="Panel"
          options={panels}
          value={panel ?? ""}
          onValue={(panel) => setQuery({ panel })}
        />
        <Segments label="View" options={VIEWS} value={view} onValue={(view) => setQuery({ view })} />
      </div>
      {(sku || access_point) && (
        <Notice tone="quiet" action={showAll}>
          Only the tags of {sku ? "product" : "access point"} <code>{sku ?? access_point}</code>
        </Notice>
      )}
    </>
  );
}
