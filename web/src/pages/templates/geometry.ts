import type { Layout, TemplateElement } from "../../api/schemas";

export type Size = Pick<Layout, "width" | "height">;
export type Box = Pick<TemplateElement, "x" | "y" | "width" | "height">;

/** The edges that a drag moves, as compass points. */
export const HANDLES = ["nw", "n", "ne", "e", "se", "s", "sw", "w"] as const;
export type Handle = (typeof HANDLES)[number];

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, Math.round(value)));
}

/** The nearest box of whole pixels that lies inside the layout. Its size is kept if that fits. */
export function fitted(box: Box, bounds: Size): Box {
  const width = clamp(box.width, 1, bounds.width);
  const height = clamp(box.height, 1, bounds.height);
  return {
    x: clamp(box.x, 0, bounds.width - width),
    y: clamp(box.y, 0, bounds.height - height),
    width,
    height,
  };
}

export function moved(box: Box, dx: number, dy: number, bounds: Size): Box {
  return fitted({ ...box, x: box.x + dx, y: box.y + dy }, bounds);
}

export function resized(box: Box, handle: Handle, dx: number, dy: number, bounds: Size): Box {
  let [left, top, right, bottom] = [box.x, box.y, box.x + box.width, box.y + box.height];
  if (handle.includes("w")) left = clamp(left + dx, 0, right - 1);
  if (handle.includes("e")) right = clamp(right + dx, left + 1, bounds.width);
  if (handle.includes("n")) top = clamp(top + dy, 0, bottom - 1);
  if (handle.includes("s")) bottom = clamp(bottom + dy, top + 1, bounds.height);
  return { x: left, y: top, width: right - left, height: bottom - top };
}

const SCALED_MEMBERS = ["size", "min_size", "border", "radius", "thickness"];

/** A copy of a layout for another size, stretched as the renderer would stretch it. */
export function stretched(layout: Layout, size: Size): Layout {
  const [sx, sy] = [size.width / layout.width, size.height / layout.height];

  function stretch(element: TemplateElement): TemplateElement {
    const [x, y] = [Math.round(element.x * sx), Math.round(element.y * sy)];
    const [right, bottom] = [(element.x + element.width) * sx, (element.y + element.height) * sy];
    const copy: TemplateElement = {
      ...element,
      ...fitted({ x, y, width: right - x, height: bottom - y }, size),
    };
    for (const member of SCALED_MEMBERS) {
      const value = element[member];
      if (typeof value === "number" && value > 0)
        copy[member] = Math.max(1, Math.round(value * Math.min(sx, sy)));
    }
    return copy;
  }

  return { ...layout, ...size, elements: layout.elements.map(stretch) };
}
