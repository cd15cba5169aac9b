import type { Layout, TemplateElement } from "../../api/schemas";
import { moved } from "./geometry";

/** In label pixels, so that a copy does not hide its original. */
const COPY_OFFSET = 6;

/** A copy of the element with these members changed. One set to undefined is left out. */
function withMembers(element: TemplateElement, members: Partial<TemplateElement>): TemplateElement {
  const entries = Object.entries({ ...element, ...members }).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as TemplateElement;
}

/** One layout, its selected element, and what can be done to them. */
export interface LayoutEditor {
  layout: Layout;
  selected: number | null;
  select: (index: number | null) => void;
  /** A member set to undefined is left out. */
  setMembers: (index: number, members: Partial<TemplateElement>, gesture?: unknown) => void;
  add: (element: TemplateElement) => void;
  duplicate: (index: number) => void;
  remove: (index: number) => void;
  /** Later elements are drawn over earlier ones. */
  reorder: (index: number, by: 1 | -1) => void;
}

export function layoutEditor(
  layout: Layout,
  selected: number | null,
  select: LayoutEditor["select"],
  change: (edit: (elements: TemplateElement[]) => TemplateElement[], gesture?: unknown) => void,
): LayoutEditor {
  function add(element: TemplateElement): void {
    change((elements) => [...elements, element]);
    select(layout.elements.length);
  }

  return {
    layout,
    selected: selected !== null && selected < layout.elements.length ? selected : null,
    select,
    add,
    setMembers(index, members, gesture) {
      change(
        (elements) => elements.map((old, at) => (at === index ? withMembers(old, members) : old)),
        gesture,
      );
    },
    duplicate(index) {
      const original = layout.elements[index];
      if (original)
        add(withMembers(original, { ...moved(original, COPY_OFFSET, COPY_OFFSET, layout), id: undefined }));
    },
    remove(index) {
      change((elements) => elements.toSpliced(index, 1));
      select(null);
    },
    reorder(index, by) {
      change((elements) =>
        elements.toSpliced(index, 1).toSpliced(index + by, 0, ...elements.slice(index, index + 1)),
      );
      select(index + by);
    },
  };
}
