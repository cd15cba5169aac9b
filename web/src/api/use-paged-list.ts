import { navigate, useLocation } from "../router/location";
import type { Topic } from "./changes";
import { type List, type QueryValues, withQuery } from "./client";
import { type Query, useQuery } from "./use-query";

export interface Paging {
  /** How many items come before this page; unknown when its address was opened directly. */
  skipped: number | null;
  previous?: () => void;
  next?: () => void;
}

/** The cursors of the pages before this one. They live in the history entry, so Back keeps them. */
type EarlierCursors = (string | null)[];

/** A live list whose current page is part of the address. */
export function usePagedList<T, L extends List<T> = List<T>>(
  url: string,
  filters: QueryValues,
  limit: number,
  ...topics: Topic[]
): [Query<L>, Paging] {
  const { pathname, searchParams } = useLocation();
  const after = searchParams.get("after");
  const earlier: EarlierCursors = (after && history.state) || [];
  const query = useQuery<L>(withQuery(url, { ...filters, limit, after }), ...topics);

  function open(cursor: string | null, state: EarlierCursors): void {
    navigate(withQuery(pathname, { ...Object.fromEntries(searchParams), after: cursor }), { state });
    scrollTo(0, 0);
  }

  const startedAtFirstPage = [...earlier, after][0] === null;
  const next = query.outdated ? null : query.data?.next;
  return [
    query,
    {
      skipped: startedAtFirstPage ? earlier.length * limit : null,
      previous: after ? () => open(earlier.at(-1) ?? null, earlier.slice(0, -1)) : undefined,
      next: next ? () => open(next, [...earlier, after]) : undefined,
    },
  ];
}
