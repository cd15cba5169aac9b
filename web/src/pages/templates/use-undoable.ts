import { useState } from "preact/hooks";

/** Bounds the memory used: each step holds a whole value. */
const STEPS_KEPT = 200;

interface Timeline<T> {
  past: T[];
  present: T;
  future: T[];
  gesture?: unknown;
}

export interface Undoable<T> {
  value: T;
  /** Changes in a row with the same `gesture` (one drag, one field being typed in) are undone as one. */
  change: (edit: (value: T) => T, gesture?: unknown) => void;
  undo?: () => void;
  redo?: () => void;
}

export function useUndoable<T>(initial: T): Undoable<T> {
  const [{ past, present, future }, setTimeline] = useState<Timeline<T>>({
    past: [],
    present: initial,
    future: [],
  });

  function change(edit: (value: T) => T, gesture?: unknown): void {
    setTimeline((now) => {
      const next = edit(now.present);
      if (JSON.stringify(next) === JSON.stringify(now.present)) return now;
      const continues = gesture !== undefined && gesture === now.gesture;
      return {
        past: continues ? now.past : [...now.past, now.present].slice(-STEPS_KEPT),
        present: next,
        future: [],
        gesture,
      };
    });
  }

  const [previous, next] = [past.at(-1), future[0]];
  return {
    value: present,
    change,
    undo: previous
      ? () => setTimeline({ past: past.slice(0, -1), present: previous, future: [present, ...future] })
      : undefined,
    redo: next
      ? () => setTimeline({ past: [...past, present], present: next, future: future.slice(1) })
      : undefined,
  };
}
