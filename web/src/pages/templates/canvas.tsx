import type { JSX } from "preact";
import type { Preview } from "../../api/schemas";
import { useWidth } from "../../ui/use-width";
import { describe } from "./element-kinds";
import { type Box, HANDLES, type Handle, type Size, moved, resized } from "./geometry";
import type { LayoutEditor } from "./layout-editor";
import "./canvas.css";

/** In screen pixels, so that the buttons below stay in sight on a laptop. */
const MAX_HEIGHT = 460;
/** Label pixels that an arrow key moves with Shift. */
const LARGE_STEP = 10;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Arrows nudge the selected element, or with Alt resize it. Delete removes it. */
export function handleElementKey(event: KeyboardEvent, editor: LayoutEditor): void {
  const { layout, selected } = editor;
  const element = selected === null ? undefined : layout.elements[selected];
  if (selected === null || !element) return;
  const arrow = ARROWS[event.key];
  if (arrow) {
    const step = event.shiftKey ? LARGE_STEP : 1;
    const [dx, dy] = [arrow[0] * step, arrow[1] * step];
    const box = event.altKey ? resized(element, "se", dx, dy, layout) : moved(element, dx, dy, layout);
    editor.setMembers(selected, { ...box }, `nudge ${selected}`);
  } else if (event.key === "Delete" || event.key === "Backspace") {
    editor.remove(selected);
  } else {
    return;
  }
  event.preventDefault();
}

function positionOf({ x, y, width, height }: Box, layout: Size): JSX.CSSProperties {
  const across = (pixels: number): string => `${(100 * pixels) / layout.width}%`;
  const down = (pixels: number): string => `${(100 * pixels) / layout.height}%`;
  return { left: across(x), top: down(y), width: across(width), height: down(height) };
}

interface CanvasProps {
  editor: LayoutEditor;
  /** The label's size, to which the layout is stretched if it has another. */
  size: Size;
  preview?: Preview;
}

/** The rendered label, under a box for each element that can be dragged and resized. */
export function Canvas({ editor, size, preview }: CanvasProps): JSX.Element {
  const { layout, selected } = editor;
  const [area, areaWidth] = useWidth<HTMLDivElement>();
  const fit = Math.min(areaWidth / size.width, MAX_HEIGHT / size.height);
  const zoom = fit >= 2 ? Math.floor(fit) : fit; // A whole number keeps the label's pixels square.
  const [width, height] = [size.width * zoom, size.height * zoom];
  const selectedElement = selected === null ? undefined : layout.elements[selected];

  function startDrag(down: JSX.TargetedPointerEvent<HTMLElement>, index: number, handle?: Handle): void {
    const box = layout.elements[index];
    if (!box || down.button !== 0) return;
    const target = down.currentTarget;
    function follow({ clientX, clientY }: PointerEvent): void {
      if (!box) return;
      const dx = ((clientX - down.clientX) * layout.width) / width;
      const dy = ((clientY - down.clientY) * layout.height) / height;
      editor.setMembers(
        index,
        { ...(handle ? resized(box, handle, dx, dy, layout) : moved(box, dx, dy, layout)) },
        down,
      );
    }
    editor.select(index);
    target.setPointerCapture(down.pointerId);
    target.addEventListener("pointermove", follow);
    target.addEventListener("lostpointercapture", () => target.removeEventListener("pointermove", follow), {
      once: true,
    });
  }

  return (
    <div class="canvas-area">
      <div ref={area}>
        <div
          class="canvas"
          tabIndex={-1}
          style={{ width, height }}
          onKeyDown={(event) => handleElementKey(event, editor)}
        >
          {preview && (
            <img
              src={`data:image/png;base64,${preview.png}`}
              alt="Preview of the label"
              draggable={false}
              data-enlarged={zoom >= 2}
            />
          )}
          {layout.elements.map(
            (element, index) =>
              (index === selected || preview?.visible.includes(index)) && (
                <button
                  // biome-ignore lint/suspicious/noArrayIndexKey: elements have no id, only an index.
                  key={index}
                  type="button"
                  class="canvas-element"
                  aria-label={Object.values(describe(element)).join(" ")}
                  aria-pressed={index === selected}
                  // Smaller boxes lie on top, so that a background never hides the elements in front of it.
                  style={{
                    ...positionOf(element, layout),
                    zIndex: layout.width * layout.height - element.width * element.height,
                  }}
                  onFocus={() => editor.select(index)}
                  onPointerDown={(event) => startDrag(event, index)}
                />
              ),
          )}
          {selected !== null && selectedElement && (
            <div class="canvas-handles" style={positionOf(selectedElement, layout)}>
              {HANDLES.map((handle) => (
                <i
                  key={handle}
                  data-handle={handle}
                  onPointerDown={(event) => startDrag(event, selected, handle)}
                />
              ))}
            </div>
          )}
        </div>
      </div>
    </div>
  );
}
