import type { JSX } from "preact";
import { path } from "../api/client";

export function ProductLink({ sku, name }: { sku: string; name?: string | null }): JSX.Element {
  return (
    <a class="plain-link" href={path`/products/${sku}`}>
      <bdi>{name || sku}</bdi>
    </a>
  );
}

export function TagLink({ id }: { id: string }): JSX.Element {
  return (
    <a class="plain-link nowrap" href={path`/tags/${id}`}>
      <code>{id}</code>
    </a>
  );
}
