import type { JSX } from "preact";
import { Chart, type ChartProps } from "./chart";

/** The axis starts at this share of the lowest value, so that the line never lies on it. */
const AXIS_START = 0.9;

/** A value that stays level between changes, as a price does. */
export function StepChart(props: ChartProps & { timeStep: number }): JSX.Element {
  const { spans } = props;
  return (
    <Chart {...props} lowest={Math.min(...spans.map((span) => span.value)) * AXIS_START}>
      {(x, y) => {
        const corners = spans.map(
          (span) => `${x(span.from)},${y(span.value)} ${x(span.to)},${y(span.value)}`,
        );
        return (
          <>
            <polyline points={corners.join(" ")} />
            {spans.map((span) => (
              <circle key={`${span.from} ${span.value}`} cx={x(span.from)} cy={y(span.value)} r={3.5} />
            ))}
          </>
        );
      }}
    </Chart>
  );
}
