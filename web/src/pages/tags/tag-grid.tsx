import type { JSX } from "preact";
import { path } from "../../api/client";
import type { Tag } from "../../api/schemas";
import { GlassAndNext } from "../../components/glass";
import { StateBadge } from "../../components/tag-state";
import { Checkbox } from "../../ui/fields";
import { LowBatteryMark } from "./readings";
import type { Selection } from "./use-selection";
import "./tag-grid.css";

export interface TagListProps {
  tags: Tag[];
  /** Absent for a viewer. */
  selection?: Selection;
}

export function SelectTag({ id, selection }: { id: string; selection: Selection }): JSX.Element {
  const choose = (selected: boolean): void => selection.set([id], selected);
  return <Checkbox compact label={`Select tag ${id}`} checked={selection.ids.has(id)} onValue={choose} />;
}

export function TagGrid({ tags, selection }: TagListProps): JSX.Element {
  return (
    <ul class="tag-grid" aria-label="Tags">
      {tags.map((tag) => (
        <li key={tag.id} class="tag-grid-tile">
          <a href={path`/tags/${tag.id}`}>
            <GlassAndNext tag={tag} />
            <bdi class="tag-grid-name">{tag.product_name || tag.sku || "No product"}</bdi>
            <span class="row tag-grid-state">
              {tag.location ? <bdi class="note">{tag.location}</bdi> : <code class="note">{tag.id}</code>}
              {tag.battery_low && <LowBatteryMark />}
              <StateBadge state={tag.state} />
            </span>
          </a>
          {selection && <SelectTag id={tag.id} selection={selection} />}
        </li>
      ))}
    </ul>
  );
}
