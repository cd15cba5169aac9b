import { useRef, useState } from "preact/hooks";
import { path, messageOf, write } from "../../api/client";
import { asTagId, findProducts, findTag } from "../../api/lookups";
import type { Product, Tag } from "../../api/schemas";
import { giveFeedback } from "./feedback";

/** The latest links that can be undone. Each keeps a query running. */
const LINKS_KEPT = 6;

export interface Link {
  /** The tag before it was linked. Undoing restores what the link changed. */
  tag: Tag;
  product: Product;
  /** Null if the tag kept its location. */
  location: string | null;
}

interface LinkingState {
  /** The tag that waits for its product. */
  tag: Tag | null;
  /** Products to choose from, when the code did not match exactly one. */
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
 * strict: if either could come first, one missed scan would pair every later tag with the wrong product.
 * Each linked tag gets `location`, unless that is null.
 */
export function useLinking(fixedProduct: Product | undefined, location: string | null): Linking {
  const [shown, setShown] = useState<LinkingState>({ tag: null, choices: [], problem: null, links: [] });
  const state = useRef(shown);
  const queue = useRef(Promise.resolve());

  function setState(change: Partial<LinkingState>): void {
    state.current = { ...state.current, choices: [], problem: null, ...change };
    setShown(state.current);
  }

  /** A scanner can be quicker than the network, so steps wait for their turn. */
  function enqueue(step: () => Promise<void>): void {
    queue.current = queue.current.then(step).catch((error: unknown) => {
      setState({ problem: messageOf(error) });
      giveFeedback("refused");
    });
  }

  function linksWithout(tag: Tag): Link[] {
    return state.current.links.filter((link) => link.tag.id !== tag.id);
  }

  async function link(tag: Tag, product: Product): Promise<void> {
    await write("PATCH", path`/tags/${tag.id}`, { sku: product.sku, location: location ?? undefined });
    setState({ tag: null, links: [{ tag, product, location }, ...linksWithout(tag)].slice(0, LINKS_KEPT) });
    giveFeedback("linked");
  }

  async function handleTag(tag: Tag): Promise<void> {
    if (fixedProduct) return link(tag, fixedProduct);
    setState({ tag });
    giveFeedback("accepted");
  }

  async function handleProductCode(tag: Tag, code: string): Promise<void> {
    const exact = await findProducts({ code });
    if (exact.length === 1 && exact[0]) return link(tag, exact[0]);
    if (exact.length === 0 && asTagId(code)) {
      setState({ tag: null }); // The user has moved on: the next product is not meant for the earlier tag.
      throw new Error(`The tag ${code} is not enrolled.`);
    }
    const choices = exact.length ? exact : await findProducts({ q: code });
    if (choices.length === 0) throw new Error(`No product has the code or the name “${code}”.`);
    setState({ choices });
    giveFeedback("refused");
  }

  async function handleCode(code: string): Promise<void> {
    const scannedTag = await findTag(code);
    if (scannedTag) return handleTag(scannedTag);
    if (state.current.tag) return handleProductCode(state.current.tag, code);
    throw new Error(
      asTagId(code) ? `The tag ${code} is not enrolled.` : `“${code}” is not a tag. Scan the tag first.`,
    );
  }

  async function choose(product: Product): Promise<void> {
    if (state.current.tag) await link(state.current.tag, product);
  }

  async function undo({ tag, location: given }: Link): Promise<void> {
    await write("PATCH", path`/tags/${tag.id}`, { sku: tag.sku, location: given ? tag.location : undefined });
    setState({ links: linksWithout(tag) });
  }

  return {
    ...shown,
    scan: (code) => enqueue(() => handleCode(code)),
    choose: (product) => enqueue(() => choose(product)),
    undo: (undone) => enqueue(() => undo(undone)),
    startOver: () => setState({ tag: null }),
  };
}
