import { useEffect, useState } from "preact/hooks";
import { LIVE_TOPICS, announceChange } from "./changes";
import { API_ROOT } from "./client";

/** A restarted gateway is noticed soon, and a stopped one is not flooded. */
const RETRY_MS = 1500;

/** Turns the gateway's events into announced changes. Returns false while the gateway is out of reach. */
export function useLiveEvents(): boolean {
  const [connected, setConnected] = useState(true);

  useEffect(() => {
    let source: EventSource | undefined;
    let retry: number | undefined;

    function disconnect(): void {
      clearTimeout(retry);
      source?.close();
    }

    // A hidden tab closes its stream, because browsers allow a host only six connections, over all tabs.
    function connectIfVisible(): void {
      disconnect();
      if (document.hidden) return;
      source = new EventSource(`${API_ROOT}/events`);
      source.onopen = () => {
        setConnected(true);
        announceChange("everything"); // Events are not replayed, so anything may have been missed.
      };
      // EventSource gives up for good on a proxy's 502, so retrying is not left to it.
      source.onerror = () => {
        disconnect();
        setConnected(false);
        announceChange("session");
        retry = setTimeout(connectIfVisible, RETRY_MS);
      };
      for (const topic of LIVE_TOPICS) {
        source.addEventListener(`${topic}.changed`, () => announceChange(topic));
      }
    }

    connectIfVisible();
    document.addEventListener("visibilitychange", connectIfVisible);
    return () => {
      document.removeEventListener("visibilitychange", connectIfVisible);
      disconnect();
    };
  }, []);

  return connected;
}
