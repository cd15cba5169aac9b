import { type List, read, withQuery } from "./client";
import type { Product, Tag } from "./schemas";

/** As many products as fit under the scan field on a phone. */
const MAX_CHOICES = 6;

/** The tag id in a scanned or typed code, which may be spaced into groups; null if it is none. */
export function asTagId(code: string): string | null {
  const digits = code.replace(/[\s:-]/g, "").toLowerCase();
  return /^[0-9a-f]{16}$/.test(digits) ? digits : null;
}

export async function findTag(code: string): Promise<Tag | undefined> {
  const id = asTagId(code);
  if (!id) return undefined;
  return (await read<List<Tag>>(withQuery("/tags", { q: id }))).items.find((tag) => tag.id === id);
}

/** `code` is an exact SKU or barcode; `q` is any part of a name, SKU or barcode. */
export async function findProducts(filter: { code: string } | { q: string }): Promise<Product[]> {
  return (await read<List<Product>>(withQuery("/products", { ...filter, limit: MAX_CHOICES }))).items;
}
