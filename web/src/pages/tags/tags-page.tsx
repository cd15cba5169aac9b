import type { JSX } from "preact";
import { API_ROOT } from "../../api/client";
import type { Tag } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import { LOCATION_FILTER_HINT } from "../../components/location-fields";
import { navigate, useLocation } from "../../router/location";
import { useRole } from "../../shell/store";
import { Button, LinkButton } from "../../ui/button";
import { DialogButton } from "../../ui/dialog";
import { Card, Page } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Empty, Loaded } from "../../ui/states";
import { BulkActions } from "./bulk-actions";
import { EnrolDialog } from "./enrol-dialog";
import { type Filters, TagFilters, filtersOf } from "./tag-filters";
import { TagGrid } from "./tag-grid";
import { TagTable } from "./tag-table";
import { useSelection } from "./use-selection";

/** Fewer in the grid, where each tag costs a picture. 24 fills rows of 2, 3, 4 or 6. */
const PAGE_SIZE = { grid: 24, table: 50 };

function NoTags({ filters }: { filters: Filters }): JSX.Element {
  return (
    <Card>
      {Object.values(filters).some(Boolean) ? (
        <Empty
          icon="search"
          title="No tag matches"
          action={<Button onClick={() => navigate("/tags")}>Show all tags</Button>}
        >
          {filters.location && LOCATION_FILTER_HINT}
        </Empty>
      ) : (
        <Empty icon="tag" title="No tags yet">
          Enrol tags from a list of their ids and keys. <code>inkrail provision</code> enrols the tags that it
          prepares.
        </Empty>
      )}
    </Card>
  );
}

export function TagsPage(): JSX.Element {
  const { searchParams } = useLocation();
  const view = searchParams.get("view") === "table" ? "table" : "grid";
  const filters = filtersOf(searchParams);
  const [query, paging] = usePagedList<Tag>("/tags", filters, PAGE_SIZE[view], "tags");
  const selection = useSelection(JSON.stringify(filters));
  const mayChange = useRole("pricer");
  const Tags = view === "grid" ? TagGrid : TagTable;

  const actions = (
    <>
      <LinkButton icon="download" href={`${API_ROOT}/exports/tags.csv`} download="tags.csv">
        Export
      </LinkButton>
      {useRole("admin") && (
        <DialogButton icon="plus" dialog={(close) => <EnrolDialog onClose={close} />}>
          Enrol tags
        </DialogButton>
      )}
    </>
  );

  return (
    <Page title="Tags" actions={actions}>
      <TagFilters filters={filters} view={view} />
      <Loaded query={query}>
        {(list) => (
          <>
            {list.items.length ? (
              <Tags tags={list.items} selection={mayChange ? selection : undefined} />
            ) : (
              <NoTags filters={filters} />
            )}
            <Pager list={list} paging={paging} noun="tag" />
            {selection.ids.size > 0 && (
              <BulkActions selection={selection} filters={filters} total={list.total} />
            )}
          </>
        )}
      </Loaded>
    </Page>
  );
}
