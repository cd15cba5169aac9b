import type { JSX } from "preact";
import { type List, withQuery } from "../../api/client";
import type { AccessPoint } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { AccessPointBadge } from "../../components/access-point-state";
import { Ago } from "../../components/ago";
import { count } from "../../format/words";
import { Card } from "../../ui/page";
import { Empty, Loaded } from "../../ui/states";

function Row({ accessPoint }: { accessPoint: AccessPoint }): JSX.Element {
  return (
    <li class="row spread">
      <div>
        <a class="plain-link" href={withQuery("/tags", { access_point: accessPoint.id })}>
          <bdi>{accessPoint.name}</bdi>
        </a>
        <div class="note">
          {accessPoint.state === "online" ? (
            count(accessPoint.tags, "tag")
          ) : (
            <>
              Last heard: <Ago at={accessPoint.last_seen} never="never" />
            </>
          )}
        </div>
      </div>
      <AccessPointBadge state={accessPoint.state} />
    </li>
  );
}

export function AccessPointsCard(): JSX.Element {
  const query = useQuery<List<AccessPoint>>("/access-points", "access_points", "tags");
  const manage = (
    <a class="small" href="/settings/access-points">
      Details
    </a>
  );
  return (
    <Card title="Access points" actions={manage}>
      <Loaded query={query}>
        {({ items }) => {
          if (items.length === 0) {
            return (
              <Empty icon="radio" title="No access point">
                Without one, no price can reach a label.
              </Empty>
            );
          }
          return (
            <ul class="divided">
              {items.map((accessPoint) => (
                <Row key={accessPoint.id} accessPoint={accessPoint} />
              ))}
            </ul>
          );
        }}
      </Loaded>
    </Card>
  );
}
