import type { ComponentChildren, JSX } from "preact";
import type { Topic } from "../../api/changes";
import { type List, withQuery } from "../../api/client";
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

/** A short live list of things to manage, the shape that most of the settings have. */
export function ResourceCard<T>(props: ResourceCardProps<T>): JSX.Element {
  const { title, rowActions } = props;
  const query = useQuery<List<T>>(withQuery(props.url, { limit: 1000 }), ...props.topics);
  const actions: Column<T> | false = !!rowActions && {
    title: "Actions",
    look: ["end", "narrow", "untitled"],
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
