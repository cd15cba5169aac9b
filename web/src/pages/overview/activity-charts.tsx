import type { JSX } from "preact";
import type { ActivityHour } from "../../api/schemas";
import { BarChart } from "../../charts/bar-chart";
import type { Span } from "../../charts/chart";
import { count, duration, number } from "../../format/words";
import { useStore } from "../../shell/store";
import { Card } from "../../ui/page";

const HOUR_MS = 3_600_000;
const NOTHING = "No label has changed in the last 24 hours.";

function changes({ labels, updates }: Pick<ActivityHour, "labels" | "updates">): string {
  return `${count(labels, "label")} changed by ${count(updates, "update")}`;
}

function timing({ mean_ms, max_ms }: ActivityHour): string {
  return mean_ms && max_ms ? `${duration(mean_ms)} on average, ${duration(max_ms)} at most` : "no changes";
}

export function ActivityCharts({ series }: { series: ActivityHour[] }): JSX.Element {
  const { calendar } = useStore();
  const timeLabel = (time: number): string => calendar.time(time);
  const sum = (value: (hour: ActivityHour) => number): number =>
    series.reduce((total, hour) => total + value(hour), 0);
  const day = { labels: sum((hour) => hour.labels), updates: sum((hour) => hour.updates) };
  const meanMs = sum((hour) => hour.labels * (hour.mean_ms ?? 0)) / day.labels;

  function spans(value: (hour: ActivityHour) => number, caption: (hour: ActivityHour) => string): Span[] {
    return series.map((hour) => {
      const from = Date.parse(hour.hour);
      const to = from + HOUR_MS;
      return {
        from,
        to,
        value: value(hour),
        caption: `${timeLabel(from)}–${timeLabel(to)}: ${caption(hour)}`,
      };
    });
  }

  return (
    <div class="columns">
      <Card title="Labels changed">
        <BarChart
          summary={day.labels ? `${changes(day)} in the last 24 hours.` : NOTHING}
          spans={spans((hour) => hour.labels, changes)}
          timeLabel={timeLabel}
          valueLabel={number}
        />
      </Card>
      <Card title="Delivery time">
        <BarChart
          summary={day.labels ? `A change took ${duration(meanMs)} on average to reach the glass.` : NOTHING}
          spans={spans((hour) => (hour.mean_ms ?? 0) / 1000, timing)}
          timeLabel={timeLabel}
          valueLabel={(seconds) => `${number(seconds)} s`}
        />
      </Card>
    </div>
  );
}
