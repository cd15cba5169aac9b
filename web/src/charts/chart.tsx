import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { useWidth } from "../ui/use-width";
import { type Scale, linear, ticks } from "./scale";
import "./chart.css";

// All in pixels.
const HEIGHT = 168;
const TOP = 8; // Room for the upper half of the top value.
const BOTTOM = HEIGHT - 24; // Room for one line of times.
const CHARACTER_WIDTH = 7; // An estimate, which saves measuring the axes' text.
const X_LABEL_SPACING = 90; // Enough for a time or a short date.
const AXIS_GAP = 8; // Between a value and its grid line.
const HALF_LINE = 4; // Moves a baseline so that its text is centred, or clears the edge.

/** A value that holds from `from` to `to`, both in milliseconds since 1970. */
export interface Span {
  from: number;
  to: number;
  value: number;
  /** Shown while the span is pointed at. */
  caption: string;
}

export interface ChartProps {
  /** What the chart says, in a sentence. It is the caption while nothing is pointed at. */
  summary: string;
  spans: Span[];
  timeLabel: (time: number) => string;
  valueLabel: (value: number) => string;
}

interface FrameProps extends ChartProps {
  lowest: number;
  /** The times on the axis are a multiple of this many milliseconds apart. */
  timeStep: number;
  children: (x: Scale, y: Scale) => ComponentChildren;
}

/** Axes, grid and caption. The pointer or the arrow keys pick a span to read. */
export function Chart(props: FrameProps): JSX.Element {
  const { summary, spans, timeLabel, valueLabel, lowest, timeStep } = props;
  const [figure, width] = useWidth<HTMLElement>();
  const [picked, setPicked] = useState(-1);

  const values = ticks(lowest, Math.max(...spans.map((span) => span.value)));
  const left = Math.max(...values.map((value) => valueLabel(value).length)) * CHARACTER_WIDTH + AXIS_GAP;
  const [start, end] = [spans[0]?.from ?? 0, spans.at(-1)?.to ?? 0];
  const x = linear([start, end], [left, Math.max(width, left + 1)]);
  const y = linear([values[0] ?? 0, values.at(-1) ?? 0], [BOTTOM, TOP]);
  const labelStep = Math.ceil(((end - start) * X_LABEL_SPACING) / (x(end) - left) / timeStep) * timeStep;
  const times = Array.from({ length: Math.ceil((end - start) / labelStep) }, (_, i) => start + i * labelStep);
  const current = spans[picked];

  function pickAtPointer(event: JSX.TargetedPointerEvent<SVGElement>): void {
    const position = event.clientX - event.currentTarget.getBoundingClientRect().left;
    setPicked(spans.findIndex((span) => position >= x(span.from) && position < x(span.to)));
  }

  function pickByKey({ key }: KeyboardEvent): void {
    if (key === "ArrowRight") setPicked((picked + 1) % spans.length);
    if (key === "ArrowLeft") setPicked((picked > 0 ? picked : spans.length) - 1);
  }

  return (
    <figure ref={figure} class="chart">
      <figcaption class="note" aria-live={current ? "polite" : "off"}>
        {current?.caption ?? summary}
      </figcaption>
      <svg
        height={HEIGHT}
        role="img"
        aria-label={summary}
        tabindex={0}
        onPointerMove={pickAtPointer}
        onPointerLeave={() => setPicked(-1)}
        onBlur={() => setPicked(-1)}
        onKeyDown={pickByKey}
      >
        {current && (
          <path
            class="chart-picked"
            d={`M${x(current.from)} ${TOP}H${x(current.to)}V${BOTTOM}H${x(current.from)}z`}
          />
        )}
        {values.map((value) => (
          <g key={value}>
            <line x1={left} x2={width} y1={y(value)} y2={y(value)} />
            <text x={left - AXIS_GAP} y={y(value) + HALF_LINE} text-anchor="end">
              {valueLabel(value)}
            </text>
          </g>
        ))}
        {times
          .filter((time) => x(time) + timeLabel(time).length * CHARACTER_WIDTH <= width)
          .map((time) => (
            <text key={time} x={x(time)} y={HEIGHT - HALF_LINE}>
              {timeLabel(time)}
            </text>
          ))}
        {props.children(x, y)}
      </svg>
    </figure>
  );
}
