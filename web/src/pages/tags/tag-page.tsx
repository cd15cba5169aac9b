import type { JSX } from "preact";
import { path, type List, withQuery, write } from "../../api/client";
import type { AccessPoint, Tag } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { Ago } from "../../components/ago";
import { GlassPicture } from "../../components/glass";
import { WantedPicture } from "../../components/label-picture";
import { ProductLink } from "../../components/links";
import { NotFound } from "../../components/not-found";
import { usePanelName } from "../../components/panel-names";
import { ReleaseTag } from "../../components/release";
import { RenderWarnings } from "../../components/render-warnings";
import { StateBadge, TAG_STATES } from "../../components/tag-state";
import { days } from "../../format/words";
import { useRole, useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { Card, Facts, Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import { Notice } from "../../ui/status";
import { Battery, signalWord } from "./readings";
import { TagActions } from "./tag-actions";
import { TagSetup } from "./tag-setup";

/** What overrules the reason for which a tag is held. */
function Overrule({ tag }: { tag: Tag }): JSX.Element | null {
  const mayForce = useRole("pricer") && (tag.reason === "too_cold" || tag.reason === "too_hot");
  if (tag.reason === "ahead") return <ReleaseTag id={tag.id} />;
  const force = (): Promise<unknown> => write("POST", path`/tags/${tag.id}/refresh`, { force: true });
  return mayForce ? <Button onClick={force}>Show it anyway</Button> : null;
}

function Reason({ tag }: { tag: Tag }): JSX.Element | null {
  if (!tag.detail) return null;
  return (
    <Notice tone={TAG_STATES[tag.state].tone} action={<Overrule tag={tag} />}>
      {tag.detail}
    </Notice>
  );
}

function Pictures({ tag }: { tag: Tag }): JSX.Element {
  const { calendar } = useStore();
  const { shown_at, switch_at, reason } = tag;
  return (
    <div class="columns">
      <Card
        title="Wanted"
        hint={switch_at ? `Changes by itself on ${calendar.show(switch_at)}` : "What the label should show"}
      >
        <WantedPicture tag={tag} />
      </Card>
      <Card
        title="Confirmed"
        hint={
          shown_at && reason !== "ahead"
            ? `On the glass since ${calendar.show(shown_at)}`
            : "What the tag last reported"
        }
      >
        <GlassPicture tag={tag} />
      </Card>
    </div>
  );
}

function LastReport({ tag }: { tag: Tag }): JSX.Element {
  const nameOfPanel = usePanelName();
  const accessPoints = useQuery<List<AccessPoint>>("/access-points", "access_points").data?.items;
  const { battery_life_days: life, rssi, temperature_c, access_point } = tag;
  return (
    <Card title="Last report">
      <Facts
        facts={[
          ["Battery", <Battery key="battery" tag={tag} />],
          ["Estimated life", life !== null && (life > 0 ? `About ${days(life)}` : "Spent")],
          ["Signal", rssi === null ? "–" : `${signalWord(rssi)}, ${rssi} dBm`],
          ["Temperature", temperature_c === null ? "–" : `${temperature_c} °C`],
          ["Last heard", <Ago key="heard" at={tag.last_seen} />],
          ["Access point", accessPoints?.find(({ id }) => id === access_point)?.name ?? access_point],
          ["Panel", nameOfPanel(tag.panel)],
          ["Firmware", tag.firmware !== null && `Version ${tag.firmware}`],
        ]}
      />
    </Card>
  );
}

export function TagPage({ id }: { id: string }): JSX.Element {
  const query = useQuery<Tag>(path`/tags/${id}`, "tags");
  const mayChange = useRole("pricer");
  return (
    <Loaded query={query} missing={<NotFound what="tag" />}>
      {(tag) => (
        <Page
          title={`Tag ${tag.id}`}
          subtitle={
            <div class="row">
              <StateBadge state={tag.state} />
              {tag.sku !== null && <ProductLink sku={tag.sku} name={tag.product_name} />}
              {tag.location && (
                <a href={withQuery("/tags", { location: tag.location })}>
                  <bdi>{tag.location}</bdi>
                </a>
              )}
            </div>
          }
          back={{ href: "/tags", label: "Tags" }}
          actions={mayChange && <TagActions tag={tag} />}
        >
          <Reason tag={tag} />
          <RenderWarnings warnings={tag.warnings} />
          <Pictures tag={tag} />
          <div class="columns">
            <LastReport tag={tag} />
            <TagSetup tag={tag} />
          </div>
        </Page>
      )}
    </Loaded>
  );
}
