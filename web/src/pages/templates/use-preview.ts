import { useEffect, useRef, useState } from "preact/hooks";
import { watchChanges } from "../../api/changes";
import { request } from "../../api/client";
import type { Preview, PreviewRequest } from "../../api/schemas";

export interface Rendering {
  /** The last picture that could be drawn. */
  preview?: Preview;
  error?: unknown;
}

/** Asks the gateway to draw the label. One request runs at a time; of the edits made meanwhile, the last is sent next. */
export function usePreview(wanted: PreviewRequest): Rendering {
  const [rendering, setRendering] = useState<Rendering>({});
  const work = useRef<{ next?: string; running: boolean }>({ running: false });
  const wantedJson = JSON.stringify(wanted);

  useEffect(() => {
    const queue = work.current;
    async function render(): Promise<void> {
      queue.next = wantedJson;
      if (queue.running) return;
      queue.running = true;
      while (queue.next) {
        const body: unknown = JSON.parse(queue.next);
        queue.next = undefined;
        try {
          const response = await request("POST", "/preview", {
            body,
            headers: { Accept: "application/json" },
          });
          setRendering({ preview: await response.json() });
        } catch (error) {
          setRendering(({ preview }) => ({ preview, error }));
        }
      }
      queue.running = false;
    }
    render();
    return watchChanges(["products", "assets", "settings"], render);
  }, [wantedJson]);

  return rendering;
}
