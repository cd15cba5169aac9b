import type { JSX } from "preact";
import { Chart, type ChartProps } from "./chart";

/** Pixels between two bars. */
const GAP = 3;
/** In pixels, so that a bar of 1 is visible beside a bar of 10,000. */
const MIN_HEIGHT = 2;

/** A bar for each span. All spans must last equally long. */
export function BarChart(props: ChartProps): JSX.Element {
  const first = props.spans[0];
  return (
    <Chart {...props} lowest={0} timeStep={first ? first.to - first.from : 1}>
      {(x, y) =>
        props.spans
          .filter((span) => span.value > 0)
          .map((span) => {
            const height = Math.max(y(0) - y(span.value), MIN_HEIGHT);
            const width = Math.max(x(span.to) - x(span.from) - GAP, 1);
            return (
              <rect
                key={span.from}
                x={x(span.from) + GAP / 2}
                y={y(0) - height}
                {...{ width, height }}
                rx={2}
              />
            );
          })
      }
    </Chart>
  );
}
