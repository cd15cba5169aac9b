import type { JSX } from "preact";
import { Ago } from "../../components/ago";
import { ProductLink, TagLink } from "../../components/links";
import { usePanelName } from "../../components/panel-names";
import { StateBadge } from "../../components/tag-state";
import { Checkbox } from "../../ui/fields";
import { Card } from "../../ui/page";
import { Table, WithNote } from "../../ui/table";
import { Battery, signalWord } from "./readings";
import { SelectTag, type TagListProps } from "./tag-grid";

export function TagTable({ tags, selection }: TagListProps): JSX.Element {
  const nameOfPanel = usePanelName();
  const ids = tags.map((tag) => tag.id);
  return (
    <Card>
      <Table
        label="Tags"
        rows={tags}
        rowKey={(tag) => tag.id}
        columns={[
          selection !== undefined && {
            title: "Selected",
            style: ["narrow", "untitled"],
            header: (
              <Checkbox
                compact
                label="Select every tag on this page"
                checked={ids.every((id) => selection.ids.has(id))}
                onValue={(selected) => selection.set(ids, selected)}
              />
            ),
            cell: (tag) => <SelectTag id={tag.id} selection={selection} />,
          },
          {
            title: "Tag and product",
            cell: ({ id, sku, product_name }) => (
              <WithNote note={sku === null ? "No product" : <ProductLink sku={sku} name={product_name} />}>
                <TagLink id={id} />
              </WithNote>
            ),
          },
          { title: "Location", style: ["minor"], cell: (tag) => <bdi>{tag.location ?? "–"}</bdi> },
          { title: "Panel", style: ["minor"], cell: (tag) => nameOfPanel(tag.panel) },
          { title: "Battery", style: ["minor"], cell: (tag) => <Battery tag={tag} /> },
          { title: "Signal", style: ["minor"], cell: (tag) => signalWord(tag.rssi) },
          { title: "Last heard", style: ["minor"], cell: (tag) => <Ago at={tag.last_seen} /> },
          { title: "State", style: ["narrow"], cell: (tag) => <StateBadge state={tag.state} /> },
        ]}
      />
    </Card>
  );
}
