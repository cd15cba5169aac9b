import type { JSX } from "preact";
import { useAttentionCount } from "../../api/attention";
import type { Overview } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { FirstSteps, isNewStore } from "../../components/first-steps";
import { Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import { AccessPointsCard } from "./access-points-card";
import { ActivityCharts } from "./activity-charts";
import { ShelfHealth } from "./shelf-health";
import { UpdatesCard } from "./updates-card";

export function OverviewPage(): JSX.Element {
  const query = useQuery<Overview>("/overview", "tags", "updates", "access_points");
  const work = useAttentionCount({});
  return (
    <Page title="Overview">
      <Loaded query={query}>
        {(overview) =>
          isNewStore(overview) ? (
            <FirstSteps overview={overview} />
          ) : (
            <>
              <Loaded query={work}>
                {({ total }) => <ShelfHealth tags={overview.tags} listed={total} />}
              </Loaded>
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
