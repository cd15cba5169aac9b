import { useRef, useState } from "preact/hooks";
import { path, messageOf, write } from "../../api/client";
import { asTagId, findProducts, findTag } from "../../api/lookups";
import type { Product, Tag } from "../../api/schemas";
import { signal } from "./signal";

const LINKS_KEPT = 6;

export interface Link {
  /** As it was before, which is what undoing restores. */
  tag: Tag;
  product: Product;
}

interface LinkingState {
  /** The tag that waits for its product. */
  tag: Tag | null;
  /** Products to choose from, when the code was not exactly one's. */
  choices: Product[];
  problem: string | null;
  /** Newest first. */
  links: Link[];
}

export interface Linking extends LinkingState {
  scan: (code: string) => void;
  choose: (product: Product) => void;
  undo: (link: Link) => void;
  startOver: () => void;
}

/**
 * Pairs a tag with the product scanned after it, or with `fixedProduct` if there is one. The order is
 * strict: were either allowed first, one missed scan would pair every later tag with the wrong product.
 */
export function useLinking(fixedProduct: Product | undefined): Linking {
  const [shown, setShown] = useState<LinkingState>({ tag: null, choices: [], problem: null, links: [] });
  const state = useRef(shown);
  const queue = useRef(Promise.resolve());

  function update(change: Partial<LinkingState>): void {
    state.current = { ...state.current, choices: [], problem: null, ...change };
    setShown(state.current);
  }

  /** A scanner can be quicker than the network, so steps wait for their turn. */
  function enqueue(step: () => Promise<void>): void {
    queue.current = queue.current.then(step).catch((error: unknown) => {
      update({ problem: messageOf(error) });
      signal("refused");
    });
  }

  function linksWithout(tag: Tag): Link[] {
    return state.current.links.filter((link) => link.tag.id !== tag.id);
  }

  async function link(tag: Tag, product: Product): Promise<void> {
    await write("PATCH", path`/tags/${tag.id}`, { sku: product.sku });
    update({ tag: null, links: [{ tag, product }, ...linksWithout(tag)].slice(0, LINKS_KEPT) });
    signal("linked");
  }

  async function takeTag(tag: Tag): Promise<void> {
    if (fixedProduct) return link(tag, fixedProduct);
    update({ tag });
    signal("accepted");
  }

  async function takeProduct(tag: Tag, code: string): Promise<void> {
    const exact = await findProducts({ code });
    if (exact.length === 1 && exact[0]) return link(tag, exact[0]);
    if (exact.length === 0 && asTagId(code)) {
      update({ tag: null }); // The user has moved on: the next product is not meant for the earlier tag.
      throw new Error(`The tag ${code} is not enrolled.`);
    }
    const choices = exact.length ? exact : await findProducts({ q: code });
    if (choices.length === 0) throw new Error(`No product has the code or the name “${code}”.`);
    update({ choices });
    signal("refused");
  }

  async function take(code: string): Promise<void> {
    const scannedTag = await findTag(code);
    if (scannedTag) return takeTag(scannedTag);
    if (state.current.tag) return takeProduct(state.current.tag, code);
    throw new Error(
      asTagId(code) ? `The tag ${code} is not enrolled.` : `“${code}” is not a tag. Scan the tag first.`,
    );
  }

  async function choose(product: Product): Promise<void> {
    if (state.current.tag) await link(state.current.tag, product);
  }

  async function undo({ tag }: Link): Promise<void> {
    await write("PATCH", path`/tags/${tag.id}`, { sku: tag.sku });
    update({ links: linksWithout(tag) });
  }

  return {
    ...shown,
    scan: (code) => enqueue(() => take(code)),
    choose: (product) => enqueue(() => choose(product)),
    undo: (undone) => enqueue(() => undo(undone)),
    startOver: () => update({ tag: null }),
  };
}
