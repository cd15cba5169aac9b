import type { JSX } from "preact";
import type { Overview } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import { AccessPointsCard } from "./access-points-card";
import { ActivityCharts } from "./activity-charts";
import { FirstSteps } from "./first-steps";
import { ShelfHealth } from "./shelf-health";
import { UpdatesCard } from "./updates-card";

export function OverviewPage(): JSX.Element {
  const query = useQuery<Overview>("/overview", "tags", "updates", "access_points");
  return (
    <Page title="Overview">
      <Loaded query={query}>
        {(overview) =>
          overview.tags.total === overview.tags.unlinked ? (
            <FirstSteps overview={overview} />
          ) : (
            <>
              <ShelfHealth tags={overview.tags} />
              <ActivityCharts series={overview.series} />
              <div class="columns">
                <UpdatesCard />
                <AccessPointsCard />
              </div>
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
