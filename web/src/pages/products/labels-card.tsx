import type { JSX } from "preact";
import { type List, withQuery } from "../../api/client";
import type { Product, Tag } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { GlassAndNext } from "../../components/glass";
import { LabelPicture, PREVIEW_PANEL } from "../../components/label-picture";
import { TagLink } from "../../components/links";
import { StateBadge } from "../../components/tag-state";
import { count } from "../../format/words";
import { useRole } from "../../shell/store";
import { LinkButton } from "../../ui/button";
import { Card } from "../../ui/page";
import { Loaded } from "../../ui/states";

/** Pictures are tall, so further ones are behind a link. */
const SHOWN_AT_MOST = 3;

function Unlinked({ product }: { product: Product }): JSX.Element {
  const { sku, name, current_price, brand, quantity, deposit } = product;
  // The gateway ignores `revision`; it makes the browser ask again when the label would differ.
  const revision = [name, current_price, brand, quantity, deposit].join();
  const url = withQuery("/preview.png", { sku, panel: PREVIEW_PANEL, revision });
  return (
    <>
      <LabelPicture url={url} alt="Preview of the label" panel={PREVIEW_PANEL} />
      <p class="note">No tag shows this product yet. This is how one would look.</p>
    </>
  );
}

function Linked({ tag }: { tag: Tag }): JSX.Element {
  return (
    <div class="stack tight">
      <GlassAndNext tag={tag} />
      <div class="row spread">
        <TagLink id={tag.id} />
        <StateBadge state={tag.state} />
      </div>
      {tag.detail && tag.state !== "pending" && <p class="note">{tag.detail}</p>}
    </div>
  );
}

export function LabelsCard({ product }: { product: Product }): JSX.Element {
  const { sku } = product;
  const query = useQuery<List<Tag>>(withQuery("/tags", { sku, limit: SHOWN_AT_MOST }), "tags");
  const link = useRole("pricer") && (
    <LinkButton icon="scan" href={withQuery("/link", { sku })}>
      Link a tag
    </LinkButton>
  );
  return (
    <Card title="Labels" actions={link}>
      <Loaded query={query}>
        {({ items, total }) => (
          <>
            {total === 0 ? (
              <Unlinked product={product} />
            ) : (
              items.map((tag) => <Linked key={tag.id} tag={tag} />)
            )}
            {total > items.length && (
              <a href={withQuery("/tags", { sku })}>See all {count(total, "label")}</a>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
