import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Instant } from "../format/calendar";
import { ago } from "../format/words";
import { useStore } from "../shell/store";

/** Half of a minute, the smallest unit that is shown. */
const TICK_MS = 30_000;

/** How long ago something was, kept current, with the exact time on hover. */
export function Ago({ at, never = "Never" }: { at: Instant | null; never?: string }): JSX.Element {
  const { calendar } = useStore();
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick((tick) => tick + 1), TICK_MS);
    return () => clearInterval(timer);
  }, []);

  if (!at) return <>{never}</>;
  return (
    <time class="nowrap" dateTime={at} title={calendar.show(at)}>
      {ago(Date.now() - Date.parse(at))}
    </time>
  );
}
