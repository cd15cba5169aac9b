import type { AttentionItem } from "../../api/schemas";

export type Group = [AttentionItem, ...AttentionItem[]];

/** Keeps the gateway's order, both of the groups and within each. */
export function groupBy(items: AttentionItem[], keyOf: (item: AttentionItem) => string): [string, Group][] {
  const groups = new Map<string, Group>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups];
}

/** The part of the shop: "Aisle 4" of "Aisle 4, bay 2". Empty for a tag with no location. */
export function areaOf({ location }: AttentionItem): string {
  return location?.split(",")[0]?.trim() || (location ?? "");
}

export function byArea(items: AttentionItem[]): [string, Group][] {
  return groupBy(items, (item) => areaOf(item).toLowerCase());
}

export interface Round {
  title: string;
  showsLess: boolean;
  items: AttentionItem[];
}

/** The shelves that show less than the till charges are one round of the shop, and the others are the next. */
export function roundsOf(shelves: AttentionItem[], showingLess: number): Round[] {
  const rounds = [
    { title: "Showing less than the till charges", showsLess: true },
    { title: showingLess ? "Other shelves" : "Shelves", showsLess: false },
  ];
  return rounds
    .map((round) => ({ ...round, items: shelves.filter((item) => item.shows_less === round.showsLess) }))
    .filter(({ items }) => items.length > 0);
}
