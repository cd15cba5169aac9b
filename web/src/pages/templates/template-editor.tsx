import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../api/client";
import type { Layout, TemplateDocument } from "../../api/schemas";
import { RenderWarnings } from "../../components/render-warnings";
import { Button } from "../../ui/button";
import { Card } from "../../ui/page";
import { Failure, Loading } from "../../ui/states";
import { Notice } from "../../ui/status";
import { Canvas } from "./canvas";
import { AddButtons, ElementList } from "./element-list";
import { type Size, stretched } from "./geometry";
import { Inspector } from "./inspector";
import { layoutEditor } from "./layout-editor";
import { PreviewChoices, usePreviewTarget } from "./preview-choices";
import { type Rendering, usePreview } from "./use-preview";
import type { Undoable } from "./use-undoable";
import "./template-editor.css";

function sameSize(a: Size, b: Size): boolean {
  return a.width === b.width && a.height === b.height;
}

function PreviewProblems({ rendering: { preview, error } }: { rendering: Rendering }): JSX.Element {
  if (error) return <Notice tone="bad">{messageOf(error)}</Notice>;
  return (
    <>
      {preview?.fault && <Notice tone="bad">A tag would show no price: {preview.fault.message}</Notice>}
      <RenderWarnings warnings={preview?.warnings} />
    </>
  );
}

/** The preview, with the controls that edit the layout which it uses. */
export function TemplateEditor({
  name,
  draft,
}: { name: string; draft: Undoable<TemplateDocument> }): JSX.Element {
  const target = usePreviewTarget(name);
  const { size, ...wanted } = target;
  const { layouts } = draft.value;
  const rendering = usePreview({ template: { layouts }, ...wanted });
  const preview = rendering.preview && sameSize(rendering.preview, size) ? rendering.preview : undefined;
  const [selection, setSelection] = useState<{ layout: number; element: number | null }>();

  // Only the gateway knows which layouts' conditions hold, so follow the layout that it last used.
  const when = String(layouts[preview?.layout ?? -1]?.when ?? []);
  const exact = layouts.findIndex(
    (candidate) => sameSize(candidate, size) && String(candidate.when ?? []) === when,
  );
  const index = exact >= 0 ? exact : (preview?.layout ?? -1);
  const layout = layouts[index];
  if (!layout) {
    return (
      <Card>
        <PreviewChoices target={target} />
        {rendering.error ? <Failure error={rendering.error} /> : <Loading />}
      </Card>
    );
  }

  function changeLayouts(edit: (layouts: Layout[]) => Layout[], gesture?: unknown): void {
    draft.change((document) => ({ ...document, layouts: edit(document.layouts) }), gesture);
  }

  const editor = layoutEditor(
    layout,
    selection?.layout === index ? selection.element : null,
    (element) => setSelection({ layout: index, element }),
    (edit, gesture) =>
      changeLayouts(
        (all) => all.map((old, at) => (at === index ? { ...old, elements: edit(old.elements) } : old)),
        gesture,
      ),
  );
  const ownLayout = (
    <Button onClick={() => changeLayouts((all) => [...all, stretched(layout, size)])}>Give it its own</Button>
  );

  return (
    <div class="main-and-side template-editor">
      <Card>
        <PreviewChoices target={target} />
        <Canvas editor={editor} size={size} preview={preview} />
        <AddButtons editor={editor} />
        <PreviewProblems rendering={rendering} />
        {when && (
          <Notice tone="quiet">This layout is only for labels with: {layout.when?.join(", ")}.</Notice>
        )}
        {exact < 0 && (
          <Notice tone="quiet" action={ownLayout}>
            This size borrows the layout for {layout.width} × {layout.height}. Changes here affect both.
          </Notice>
        )}
      </Card>
      <Inspector editor={editor} />
      <ElementList editor={editor} visible={preview?.visible} />
    </div>
  );
}
