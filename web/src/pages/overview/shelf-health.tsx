import type { JSX } from "preact";
import type { TagState, TagStateCounts } from "../../api/schemas";
import { TAG_STATES } from "../../components/tag-state";
import { count, number } from "../../format/words";
import { Icon, type IconName } from "../../ui/icon";
import { Card } from "../../ui/page";
import type { Tone } from "../../ui/status";
import "./shelf-health.css";

const LINKED_STATES: TagState[] = ["shown", "pending", "held", "offline", "fault"];

function summaryOf(tags: TagStateCounts, listed: number): { tone: Tone; icon: IconName; headline: string } {
  const stuck = tags.held + tags.offline + tags.fault;
  if (stuck) {
    const headline = count(stuck, "label needs attention", "labels need attention");
    return { tone: tags.fault ? "bad" : "warn", icon: "alert", headline };
  }
  // A shelf can be wrong though no tag is in one of those states, as when its tag was deleted.
  if (listed) return { tone: "warn", icon: "alert", headline: `${count(listed, "item")} on the work list` };
  if (tags.pending) {
    return {
      tone: "busy",
      icon: "clock",
      headline: count(tags.pending, "label is changing", "labels are changing"),
    };
  }
  return { tone: "good", icon: "check", headline: "Every shelf is right" };
}

interface TileProps {
  name: string;
  tone: Tone;
  meaning: string;
  value: number;
  filter: string;
}

function Tile({ name, tone, meaning, value, filter }: TileProps): JSX.Element {
  return (
    <a class={`tile ${value ? tone : "quiet"}`} href={`/tags?${filter}`}>
      <span class="tile-name">{name}</span>
      <strong>{number(value)}</strong>
      <span class="note">{meaning}</span>
    </a>
  );
}

/** The answer to "is every shelf right?", and the counts behind it. `listed` counts the work list. */
export function ShelfHealth({ tags, listed }: { tags: TagStateCounts; listed: number }): JSX.Element {
  const { tone, icon, headline } = summaryOf(tags, listed);
  return (
    <Card>
      <div class="health-summary">
        <span class={`health-summary-icon ${tone}`}>
          <Icon name={icon} />
        </span>
        <div>
          <h2 aria-live="polite">{headline}</h2>
          <p class="muted">
            {number(tags.shown)} of {count(tags.total - tags.unlinked, "label")} confirmed on the glass.{" "}
            {tags.unlinked > 0 && (
              <a href="/tags?state=unlinked">
                {count(tags.unlinked, "tag is unlinked", "tags are unlinked")}.
              </a>
            )}
          </p>
        </div>
      </div>
      <div class="state-bar" aria-hidden="true">
        {LINKED_STATES.filter((state) => tags[state]).map((state) => (
          <i key={state} class={TAG_STATES[state].tone} style={{ flexGrow: tags[state] }} />
        ))}
      </div>
      <div class="tiles">
        {LINKED_STATES.map((state) => (
          <Tile key={state} {...TAG_STATES[state]} value={tags[state]} filter={`state=${state}`} />
        ))}
        <Tile
          name="Low battery"
          tone="warn"
          meaning="Replace soon"
          value={tags.battery_low}
          filter="battery_low=1"
        />
      </div>
    </Card>
  );
}
