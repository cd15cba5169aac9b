import type { ComponentChildren, JSX } from "preact";
import { Icon, type IconName } from "./icon";
import "./status.css";

export type Tone = "good" | "busy" | "warn" | "bad" | "quiet";

interface Toned {
  tone: Tone;
  children: ComponentChildren;
}

export function Badge({ tone, children }: Toned): JSX.Element {
  return <span class={`badge ${tone}`}>{children}</span>;
}

const NOTICE_ICONS: Record<Tone, IconName> = {
  good: "check",
  busy: "clock",
  warn: "alert",
  bad: "alert",
  quiet: "info",
};

export function Notice({ tone, children, action }: Toned & { action?: ComponentChildren }): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : undefined}>
      <Icon name={NOTICE_ICONS[tone]} />
      <div class="notice-text">{children}</div>
      {action}
    </div>
  );
}

interface ProgressProps {
  label: string;
  value: number;
  total: number;
  tone?: Tone;
}

export function Progress({ label, value, total, tone }: ProgressProps): JSX.Element {
  const shownTone = tone ?? (value >= total ? "good" : "busy");
  return (
    <progress class={`progress ${shownTone}`} aria-label={label} value={total ? value : 1} max={total || 1} />
  );
}
