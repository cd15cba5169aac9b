import type { ComponentChildren, JSX } from "preact";
import type { Topic } from "../../api/changes";
import { type List, MAX_PAGE_SIZE, withQuery } from "../../api/client";
import { useQuery } from "../../api/use-query";
import type { IconName } from "../../ui/icon";
import { Card } from "../../ui/page";
import { Empty, Loaded } from "../../ui/states";
import { type Column, Table } from "../../ui/table";

interface ResourceCardProps<T> {
  title: string;
  hint: string;
  url: string;
  topics: Topic[];
  icon: IconName;
  /** The title of the empty state. */
  none: string;
  add: ComponentChildren;
  rowKey: (row: T) => string | number;
  columns: Column<T>[];
  rowActions?: false | ((row: T) => ComponentChildren);
}

/** A card with a live table and a button to add a row. Most sections of the settings are one. */
export function ResourceCard<T>(props: ResourceCardProps<T>): JSX.Element {
  const { title, rowActions } = props;
  const query = useQuery<List<T>>(withQuery(props.url, { limit: MAX_PAGE_SIZE }), ...props.topics);
  const actions: Column<T> | false = !!rowActions && {
    title: "Actions",
    style: ["end", "narrow", "untitled"],
    cell: rowActions,
  };
  return (
    <Card title={title} hint={props.hint} actions={props.add}>
      <Loaded query={query}>
        {({ items }) =>
          items.length ? (
            <Table label={title} rows={items} rowKey={props.rowKey} columns={[...props.columns, actions]} />
          ) : (
            <Empty icon={props.icon} title={props.none} />
          )
        }
      </Loaded>
    </Card>
  );
}
