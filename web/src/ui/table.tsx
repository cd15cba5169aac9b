import type { ComponentChildren, JSX } from "preact";
import "./table.css";

export interface Column<T> {
  title: string;
  cell: (row: T) => ComponentChildren;
  /** More content for the header cell, such as a checkbox. */
  header?: ComponentChildren;
  /** `end`: aligned to the end. `minor`: left out on a phone. `narrow`: no spare width. `untitled`: title hidden. */
  style?: ("end" | "minor" | "narrow" | "untitled")[];
}

interface TableProps<T> {
  label: string;
  class?: string;
  rows: T[];
  rowKey: (row: T, index: number) => string | number;
  columns: (Column<T> | false)[];
}

function classOf<T>(column: Column<T>): string | undefined {
  return column.style?.map((style) => `cell-${style}`).join(" ");
}

export function Table<T>({ label, rows, rowKey, columns, class: extra = "" }: TableProps<T>): JSX.Element {
  const shown = columns.filter((column) => column !== false);
  return (
    <div class={`table ${extra}`}>
      <table aria-label={label}>
        <thead>
          <tr>
            {shown.map((column) => (
              <th key={column.title} scope="col" class={classOf(column)}>
                <span class={column.style?.includes("untitled") ? "visually-hidden" : undefined}>
                  {column.title}
                </span>
                {column.header}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={rowKey(row, index)}>
              {shown.map((column) => (
                <td key={column.title} class={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A cell's content, with a smaller line below it. */
export function WithNote({
  note,
  children,
}: { note: ComponentChildren; children: ComponentChildren }): JSX.Element {
  return (
    <>
      <div>{children}</div>
      <div class="note">{note}</div>
    </>
  );
}
