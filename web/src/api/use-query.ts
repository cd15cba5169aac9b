import { useLayoutEffect, useState } from "preact/hooks";
import { type Topic, watchChanges } from "./changes";
import { read } from "./client";

/** A store-wide change causes many events, so a query waits this long between two reads. */
const PAUSE_MS = 300;

export interface Query<T> {
  /** The latest answer. It stays while another URL loads, so that a list does not blink as one types. */
  data?: T;
  error?: unknown;
  /** Whether `data` still belongs to an earlier URL. */
  outdated: boolean;
}

interface Answer<T> {
  url?: string;
  data?: T;
  error?: unknown;
}

/** Reads a URL of the API, and again whenever one of the topics changes. A null URL reads nothing. */
export function useQuery<T>(url: string | null, ...topics: Topic[]): Query<T> {
  const [answer, setAnswer] = useState<Answer<T>>({});
  const topicNames = topics.join(); // The array is new on each render, and would restart the effect.

  useLayoutEffect(() => {
    if (url === null) return setAnswer({});
    const abort = new AbortController();
    let reading = false;
    let stale = false;

    const refresh = async (): Promise<void> => {
      stale = true;
      if (reading) return;
      reading = true;
      while (stale && !abort.signal.aborted) {
        stale = false;
        try {
          const data = await read<T>(url, abort.signal);
          // Most reads find nothing new, and then nothing is drawn again.
          setAnswer((last) =>
            JSON.stringify(last) === JSON.stringify({ url, data }) ? last : { url, data },
          );
        } catch (error) {
          if (abort.signal.aborted) return;
          setAnswer((last) => ({ url, error, data: last.url === url ? last.data : undefined }));
        }
        await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
      }
      reading = false;
    };

    refresh();
    const stopWatching = watchChanges(topicNames.split(",") as Topic[], refresh);
    return () => {
      stopWatching();
      abort.abort();
    };
  }, [url, topicNames]);

  const outdated = url !== null && answer.url !== url;
  return { data: answer.data, error: outdated ? undefined : answer.error, outdated };
}
