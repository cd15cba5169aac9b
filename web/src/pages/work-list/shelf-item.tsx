import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { AttentionItem } from "../../api/schemas";
import { ReleaseTag } from "../../components/release";
import { useRole, useStore } from "../../shell/store";
import { Button, LinkButton } from "../../ui/button";
import { ConfirmButton } from "../../ui/dialog";
import { Badge } from "../../ui/status";
import { toast } from "../../ui/toast";
import { productOf, showsOf, sinceOf, wantedOf } from "./item-words";
import { kindName } from "./kinds";
import "./shelf-item.css";

function OffTheShelf({ item }: { item: AttentionItem }): JSX.Element {
  async function forget(): Promise<void> {
    await write("DELETE", path`/tags/${item.tag ?? ""}?force=1`);
    toast("Tag removed");
  }

  return (
    <ConfirmButton
      question="Is this tag off the shelf?"
      consequence={
        <>
          The tag <code>{item.tag}</code> may still show a price for <bdi>{productOf(item)}</bdi>. The gateway
          will forget it and its key, and can then neither take that price off nor warn of it.
        </>
      }
      action="Forget the tag"
      onConfirm={forget}
    >
      It is off the shelf
    </ConfirmButton>
  );
}

function Actions({ item }: { item: AttentionItem }): JSX.Element {
  const { kind, sku, product_name } = item;
  const id = item.tag ?? "";
  const hasPage = kind !== "deleted";
  // An offline tag would not hear the request.
  const mayLocate = useRole("pricer") && hasPage && kind !== "offline";
  const mayForget = useRole("admin") && (kind === "deleted" || kind === "old_price");

  async function locate(): Promise<void> {
    await write("POST", path`/tags/${id}/locate`);
    toast("Look for the flashing light");
  }

  return (
    <div class="row shelf-item-actions">
      {sku !== null && product_name !== null && (
        <LinkButton href={path`/products/${sku}`}>Product</LinkButton>
      )}
      {hasPage && <LinkButton href={path`/tags/${id}`}>Tag</LinkButton>}
      {mayLocate && (
        <Button icon="light" onClick={locate}>
          Locate
        </Button>
      )}
      {kind === "ahead" && <ReleaseTag id={id} />}
      {mayForget && <OffTheShelf item={item} />}
    </div>
  );
}

export function ShelfItem({ item }: { item: AttentionItem }): JSX.Element {
  const { money, calendar } = useStore();
  return (
    <li class="shelf-item" data-shows-less={item.shows_less}>
      <div class="shelf-item-what">
        <strong>
          <bdi>{productOf(item)}</bdi>
        </strong>
        {item.location && <bdi>{item.location}</bdi>}
        <code class="note">{item.tag}</code>
      </div>
      <dl class="shelf-item-prices">
        <div>
          <dt>{item.shows_less ? "Shows less" : "Shows"}</dt>
          <dd data-amount={item.shows !== null}>{showsOf(item, money)}</dd>
        </div>
        <div>
          {/* The restored database's price is probably not the till's. */}
          <dt>{item.kind === "ahead" ? "If released" : "Should show"}</dt>
          <dd data-amount={item.wanted !== null}>{wantedOf(item, money)}</dd>
        </div>
      </dl>
      <div class="shelf-item-why">
        <p class="row">
          <Badge tone="warn">{kindName(item.kind)}</Badge>
          <time class="note" dateTime={item.since}>
            Since {sinceOf(item, calendar)}
          </time>
        </p>
        <p class="muted">{item.detail}</p>
        <p>{item.action}</p>
      </div>
      <Actions item={item} />
    </li>
  );
}
