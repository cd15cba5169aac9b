import { type List, type QueryValues, withQuery } from "./client";
import type { AttentionItem } from "./schemas";
import { type Query, useQuery } from "./use-query";

export type AttentionPage = List<AttentionItem> & { showing_less: number };

/** For `total` and `showing_less` of the work list's items that match. */
export function useAttentionCount(filters: QueryValues): Query<AttentionPage> {
  return useQuery(withQuery("/attention", { ...filters, limit: 1 }), "attention");
}
