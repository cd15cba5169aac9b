import type { JSX } from "preact";
import type { TagState } from "../api/schemas";
import { Badge, type Tone } from "../ui/status";

interface StateAppearance {
  name: string;
  tone: Tone;
  meaning: string;
}

export const TAG_STATES: Record<TagState, StateAppearance> = {
  shown: { name: "Shown", tone: "good", meaning: "On the glass" },
  pending: { name: "Pending", tone: "busy", meaning: "On its way" },
  held: { name: "Held", tone: "warn", meaning: "Kept from changing" },
  offline: { name: "Offline", tone: "warn", meaning: "Not heard from lately" },
  fault: { name: "Faulty", tone: "bad", meaning: "Needs a look" },
  unlinked: { name: "Unlinked", tone: "quiet", meaning: "Has no product yet" },
};

export function StateBadge({ state }: { state: TagState }): JSX.Element {
  return <Badge tone={TAG_STATES[state].tone}>{TAG_STATES[state].name}</Badge>;
}
