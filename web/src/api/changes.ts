/** For each of these the gateway sends an event such as "products.changed". */
export const LIVE_TOPICS = [
  "attention",
  "settings",
  "products",
  "tags",
  "updates",
  "access_points",
  "templates",
  "assets",
  "firmware",
  "users",
  "tokens",
  "webhooks",
  "backups",
  "audit",
  "imports",
] as const;

/** A kind of data. A query names its topics, and reads again when one of them changes. */
export type Topic = (typeof LIVE_TOPICS)[number] | "session";

interface Watcher {
  topics: readonly Topic[];
  onChange: () => void;
}

const watchers = new Set<Watcher>();

export function announceChange(topic: Topic | "everything"): void {
  for (const watcher of watchers) {
    if (topic === "everything" || watcher.topics.includes(topic)) watcher.onChange();
  }
}

/** Returns the function that stops watching. */
export function watchChanges(topics: readonly Topic[], onChange: () => void): () => void {
  const watcher = { topics, onChange };
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}
