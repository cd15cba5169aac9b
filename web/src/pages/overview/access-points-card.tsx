import type { JSX } from "preact";
import { type List, withQuery } from "../../api/client";
import type { AccessPoint } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { count } from "../../format/words";
import { AccessPointBadge } from "../../parts/access-point-state";
import { Ago } from "../../parts/ago";
import { Card } from "../../ui/page";
import { Empty, Loaded } from "../../ui/states";

function Row({ point }: { point: AccessPoint }): JSX.Element {
  return (
    <li class="row spread">
      <div>
        <a class="plain-link" href={withQuery("/tags", { access_point: point.id })}>
          <bdi>{point.name}</bdi>
        </a>
        <div class="note">
          {point.state === "online" ? (
            count(point.tags, "tag")
          ) : (
            <>
              Last heard: <Ago at={point.last_seen} never="never" />
            </>
          )}
        </div>
      </div>
      <AccessPointBadge state={point.state} />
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
              {items.map((point) => (
                <Row key={point.id} point={point} />
              ))}
            </ul>
          );
        }}
      </Loaded>
    </Card>
  );
}
