import type { JSX } from "preact";
import { type AttentionPage, useAttentionCount } from "../../api/attention";
import { readAll, withQuery } from "../../api/client";
import type { AttentionItem } from "../../api/schemas";
import { RELEASE_CONSEQUENCE, releaseTags } from "../../components/release";
import { count, number } from "../../format/words";
import { useRole } from "../../shell/store";
import { ConfirmButton } from "../../ui/dialog";
import { Notice } from "../../ui/status";
import { type Group, type Round, areaOf, byArea, roundsOf } from "./groups";
import { NO_LOCATION } from "./item-words";
import { ShelfItem } from "./shelf-item";

/** After a restore a whole store can be ahead, which is too many tags to release one by one. */
function ReleaseAll({ location }: { location: string | null }): JSX.Element | null {
  const filters = { kind: "ahead", location };
  const { data, outdated } = useAttentionCount(filters);
  if (!data || outdated || data.total < 2) return null;
  const tags = `${count(data.total, "tag")}${location ? " in this location" : ""}`;

  async function release(): Promise<void> {
    const items = await readAll<AttentionItem>("/attention", filters);
    await releaseTags(items.flatMap(({ tag }) => tag ?? []));
  }

  const button = (
    <ConfirmButton
      question={`Release ${tags}?`}
      consequence={RELEASE_CONSEQUENCE}
      action="Release"
      onConfirm={release}
    >
      Release all {number(data.total)}
    </ConfirmButton>
  );
  return (
    <Notice tone="warn" action={button}>
      {tags} are newer than the restored database. Each keeps its glass until its price is sent again.
    </Notice>
  );
}

function Area({ items }: { items: Group }): JSX.Element {
  const area = areaOf(items[0]);
  return (
    <div class="card work-area">
      <h3>
        {area ? (
          <a href={withQuery("/", { location: area })}>
            <bdi>{area}</bdi>
          </a>
        ) : (
          <span>{NO_LOCATION}</span>
        )}
      </h3>
      <ul>
        {items.map((item) => (
          <ShelfItem key={item.tag} item={item} />
        ))}
      </ul>
    </div>
  );
}

function RoundSection({
  round: { title, showsLess, items },
  page,
}: { round: Round; page: AttentionPage }): JSX.Element {
  return (
    <section class="stack work-round" aria-label={title}>
      <h2 class={showsLess ? "bad toned" : undefined}>
        {title} ({number(showsLess ? page.showing_less : page.total - page.showing_less)})
      </h2>
      {byArea(items).map(([key, group]) => (
        <Area key={key} items={group} />
      ))}
    </section>
  );
}

export function Shelves({ page, location }: { page: AttentionPage; location: string | null }): JSX.Element {
  const rounds = roundsOf(page.items, page.showing_less);
  const [urgent, others] = [true, false].map((less) => rounds.find(({ showsLess }) => showsLess === less));
  return (
    <>
      {urgent && <RoundSection round={urgent} page={page} />}
      {useRole("admin") && <ReleaseAll location={location} />}
      {others && <RoundSection round={others} page={page} />}
    </>
  );
}
