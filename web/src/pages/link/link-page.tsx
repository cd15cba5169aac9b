import type { ComponentChildren, JSX } from "preact";
import { path } from "../../api/client";
import type { Product, Tag } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { ProductLink, TagLink } from "../../components/links";
import { LocationDialog } from "../../components/location-fields";
import { NeedsRole } from "../../components/needs-role";
import { ProductChoices } from "../../components/product-picker";
import { StateBadge } from "../../components/tag-state";
import { setQuery, useLocation } from "../../router/location";
import { useStore } from "../../shell/store";
import { Button } from "../../ui/button";
import { DialogButton } from "../../ui/dialog";
import { Icon } from "../../ui/icon";
import { Card, Page } from "../../ui/page";
import { Empty, Failure } from "../../ui/states";
import { Notice } from "../../ui/status";
import { ScanInput } from "./scan-input";
import { type Link, useLinking } from "./use-linking";
import "./link-page.css";

interface StepProps {
  number: number;
  title: ComponentChildren;
  hint: ComponentChildren;
  current: boolean;
  /** Given once the step is done. */
  onClear?: () => void;
}

function Step({ number, title, hint, current, onClear }: StepProps): JSX.Element {
  return (
    <li class="link-step" aria-current={current && "step"} data-done={Boolean(onClear)}>
      <span class="link-step-mark">{onClear ? <Icon name="check" /> : number}</span>
      <div>
        <strong>{title}</strong>
        <div class="note">{hint}</div>
      </div>
      {onClear && <Button kind="bare" icon="close" label="Start over" onClick={onClear} />}
    </li>
  );
}

/** Edited in a dialog, because a field that kept the focus would take the scanner's next code. */
function RunLocation({ location }: { location: string | null }): JSX.Element {
  return (
    <div class="link-step link-location">
      <span class="link-step-mark">
        <Icon name="place" />
      </span>
      <div>
        <strong>{location ? <bdi>{location}</bdi> : "Location"}</strong>
        <div class="note">
          {location ? "Every tag that you link gets this location" : "Each tag keeps its own"}
        </div>
      </div>
      <DialogButton
        label={location ? "Change location" : "Set location"}
        dialog={(close) => (
          <LocationDialog
            title="Where are you linking?"
            location={location}
            ifEmpty="Leave it empty, and each tag keeps its own."
            onSave={(chosen) => setQuery({ location: chosen })}
            onClose={close}
          />
        )}
      >
        {location ? "Change" : "Set"}
      </DialogButton>
    </div>
  );
}

function LinkRow({ link: { tag, product }, onUndo }: { link: Link; onUndo: () => void }): JSX.Element {
  const { money } = useStore();
  const now = useQuery<Tag>(path`/tags/${tag.id}`, "tags").data;
  return (
    <li class="stack tight">
      <div>
        <ProductLink sku={product.sku} name={product.name} />{" "}
        <span class="muted nowrap">{product.current_price && money.show(product.current_price)}</span>
      </div>
      <div class="row spread">
        <span class="row small">
          {now && <StateBadge state={now.state} />}
          <TagLink id={tag.id} />
          {now?.location && <bdi class="muted">{now.location}</bdi>}
        </span>
        <Button icon="undo" label={`Undo linking ${product.name}`} onClick={onUndo} />
      </div>
    </li>
  );
}

function Linker(): JSX.Element {
  const { searchParams } = useLocation();
  const sku = searchParams.get("sku");
  const location = searchParams.get("location") || null;
  const fixed = useQuery<Product>(sku === null ? null : path`/products/${sku}`);
  const { tag, choices, problem, links, scan, choose, undo, startOver } = useLinking(fixed.data, location);

  return (
    <div class="columns link-columns">
      <Card>
        <RunLocation location={location} />
        <ol class="stack tight" aria-live="polite">
          {tag ? (
            <Step
              number={1}
              title={<code>{tag.id}</code>}
              hint={
                tag.sku === null ? (
                  "Not linked yet"
                ) : (
                  <>
                    Now shows <bdi>{tag.product_name}</bdi>
                  </>
                )
              }
              current={false}
              onClear={startOver}
            />
          ) : (
            <Step number={1} title="Scan a tag" hint="The code on its glass or its back" current />
          )}
          {fixed.data ? (
            <Step
              number={2}
              title={<bdi>{fixed.data.name}</bdi>}
              hint="Every tag that you scan gets this product"
              current={false}
              onClear={() => setQuery({ sku: null })}
            />
          ) : (
            <Step
              number={2}
              title="Scan a product"
              hint="Its barcode, or type its SKU or name"
              current={tag !== null}
            />
          )}
        </ol>
        <ScanInput label={tag ? "Barcode, SKU or name" : "Tag id"} onCode={scan} />
        {fixed.error ? <Failure error={fixed.error} /> : null}
        {problem && <Notice tone="bad">{problem}</Notice>}
        {choices.length > 0 && (
          <div class="stack tight">
            <h2>Which product?</h2>
            <ProductChoices products={choices} onPick={choose} />
          </div>
        )}
      </Card>
      <Card title="Just linked">
        {links.length === 0 && (
          <Empty icon="scan" title="Nothing yet">
            Each link appears here, and can be undone.
          </Empty>
        )}
        <ul class="divided" aria-live="polite">
          {links.map((link) => (
            <LinkRow key={link.tag.id} link={link} onUndo={() => undo(link)} />
          ))}
        </ul>
      </Card>
    </div>
  );
}

export function LinkPage(): JSX.Element {
  return (
    <Page title="Link">
      <NeedsRole minRole="pricer" to="link tags">
        <Linker />
      </NeedsRole>
    </Page>
  );
}
