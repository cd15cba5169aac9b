import type { JSX } from "preact";
import type { AttentionPage } from "../../api/attention";
import { MAX_PAGE_SIZE } from "../../api/client";
import type { AttentionItem, Overview } from "../../api/schemas";
import { type Paging, usePagedList } from "../../api/use-paged-list";
import { useQuery } from "../../api/use-query";
import { FirstSteps, isNewStore } from "../../components/first-steps";
import { LOCATION_FILTER_HINT, LocationFilter } from "../../components/location-fields";
import { count, number } from "../../format/words";
import { setQuery, useLocation } from "../../router/location";
import { Button, LinkButton } from "../../ui/button";
import { Card, Page } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Empty, Loaded } from "../../ui/states";
import { GatewayCard } from "./gateway-card";
import { Shelves } from "./shelves";
import { usePrinting } from "./use-printing";
import "./work-list-page.css";

const PAGE_SIZE = 50;

function NoShelves({ gatewayIsWell }: { gatewayIsWell: boolean }): JSX.Element {
  const query = useQuery<Overview>("/overview", "tags", "access_points");
  return (
    <Loaded query={query}>
      {(overview) => {
        if (isNewStore(overview)) return <FirstSteps overview={overview} />;
        const { shown, pending, total, unlinked } = overview.tags;
        return (
          <Card>
            <div class={gatewayIsWell ? "work-done" : undefined}>
              <Empty
                icon={gatewayIsWell ? "check" : "info"}
                title={gatewayIsWell ? "Nothing needs attention" : "No shelf is listed"}
                action={<LinkButton href="/overview">See the overview</LinkButton>}
              >
                {number(shown)} of {count(total - unlinked, "label")} confirmed on the glass
                {pending > 0 && `, and ${number(pending)} on the way`}. A shelf that goes wrong appears here
                by itself.
              </Empty>
            </div>
          </Card>
        );
      }}
    </Loaded>
  );
}

interface ShelfListProps {
  page: AttentionPage;
  paging: Paging;
  location: string | null;
}

function ShelfList({ page, paging, location }: ShelfListProps): JSX.Element {
  if (page.items.length > 0) {
    return (
      <>
        <Shelves page={page} location={location} />
        <Pager list={page} paging={paging} noun="tag" />
      </>
    );
  }
  return (
    <Card>
      {page.total > 0 ? (
        <Empty
          icon="check"
          title="Nothing is left on this page"
          action={<Button onClick={() => setQuery({})}>Go to the first page</Button>}
        />
      ) : (
        <Empty icon="place" title="No shelf is listed in this location">
          {location && LOCATION_FILTER_HINT}
        </Empty>
      )}
    </Card>
  );
}

function Summary({ page: { total, showing_less } }: { page: AttentionPage }): JSX.Element {
  return (
    <span aria-live="polite">
      {count(total, "shelf", "shelves")} to look at.{" "}
      {showing_less > 0 && (
        <strong class="bad toned">{count(showing_less, "shows", "show")} less than the till charges.</strong>
      )}
    </span>
  );
}

export function WorkListPage(): JSX.Element {
  const location = useLocation().searchParams.get("location") || null;
  // Read apart from the shelves, so that neither their pages nor the location can hide these.
  const gateway = useQuery<AttentionPage>(`/attention?shelf=0&limit=${MAX_PAGE_SIZE}`, "attention");
  const [shelves, paging] = usePagedList<AttentionItem, AttentionPage>(
    "/attention",
    { shelf: 1, location },
    PAGE_SIZE,
    "attention",
  );
  const print = usePrinting(location);

  const printButton = Boolean(shelves.data?.total || gateway.data?.total) && (
    <Button icon="print" onClick={print}>
      Print
    </Button>
  );

  function columns(page: AttentionPage, troubles: AttentionItem[]): JSX.Element {
    // An outdated page may be empty only because of the location that was just cleared.
    const isEmpty = page.total === 0 && location === null && !shelves.outdated;
    return (
      <div class="work-columns">
        {troubles.length > 0 && <GatewayCard items={troubles} mayFold={page.showing_less > 0} />}
        <div class="stack work-shelves">
          {isEmpty ? (
            <NoShelves gatewayIsWell={troubles.length === 0} />
          ) : (
            <>
              <div class="work-filter">
                <LocationFilter location={location} />
                {location && <LinkButton href="/">Whole shop</LinkButton>}
              </div>
              <ShelfList page={page} paging={paging} location={location} />
            </>
          )}
        </div>
      </div>
    );
  }

  return (
    <Page
      title="Work list"
      subtitle={shelves.data?.total ? <Summary page={shelves.data} /> : undefined}
      actions={printButton}
    >
      <Loaded query={shelves}>
        {(page) => <Loaded query={gateway}>{({ items }) => columns(page, items)}</Loaded>}
      </Loaded>
    </Page>
  );
}
