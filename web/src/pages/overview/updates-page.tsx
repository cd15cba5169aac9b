import type { JSX } from "preact";
import type { Update } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import { UpdateProgress } from "../../components/update-progress";
import { Card, Page } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Empty, Loaded } from "../../ui/states";

const PAGE_SIZE = 30;

export function UpdatesPage(): JSX.Element {
  const [query, paging] = usePagedList<Update>("/updates", {}, PAGE_SIZE, "updates");
  return (
    <Page title="Updates" back={{ href: "/overview", label: "Overview" }}>
      <Loaded query={query}>
        {(list) => (
          <>
            <Card>
              {list.items.length === 0 ? (
                <Empty icon="clock" title="No updates yet">
                  Every change that can alter a label is listed here, with how far it has come.
                </Empty>
              ) : (
                <div class="divided">
                  {list.items.map((update) => (
                    <UpdateProgress key={update.id} update={update} />
                  ))}
                </div>
              )}
            </Card>
            <Pager list={list} paging={paging} noun="update" />
          </>
        )}
      </Loaded>
    </Page>
  );
}
