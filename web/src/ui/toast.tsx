import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { messageOf } from "../api/client";
import { Icon } from "./icon";
import "./toast.css";

/** A failure stays longer, because its text is longer and must be read. */
const VISIBLE_MS = { good: 4000, bad: 9000 };

interface Toast {
  text: string;
  tone: "good" | "bad";
}

let show: (toast: Toast) => void = () => {};

export function toast(text: string, tone: Toast["tone"] = "good"): void {
  show({ text, tone });
}

/** Runs `work`, and shows a toast instead of throwing if it fails. */
export async function toastFailure(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    toast(messageOf(error), "bad");
  }
}

/** Where the latest toast appears. It is always there, so that screen readers announce what enters it. */
export function ToastArea(): JSX.Element {
  const [current, setCurrent] = useState<Toast | null>(null);
  show = setCurrent;

  useEffect(() => {
    if (!current) return;
    const timer = setTimeout(() => setCurrent(null), VISIBLE_MS[current.tone]);
    return () => clearTimeout(timer);
  }, [current]);

  return (
    <output class="toast-area">
      {current && (
        <span class={`toast ${current.tone}`}>
          <Icon name={current.tone === "good" ? "check" : "alert"} />
          <span>{current.text}</span>
        </span>
      )}
    </output>
  );
}
