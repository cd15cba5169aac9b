import type { JSX } from "preact";
import type { ElementType } from "../../api/schemas";
import { Button } from "../../ui/button";
import { DialogButton } from "../../ui/dialog";
import { Card } from "../../ui/page";
import { AssetPicker } from "./asset-picker";
import { handleElementKey } from "./canvas";
import { ELEMENT_KINDS, describe, newElement } from "./element-kinds";
import type { LayoutEditor } from "./layout-editor";

interface ElementListProps {
  editor: LayoutEditor;
  /** The elements that the previewed label shows. */
  visible?: number[];
}

export function ElementList({ editor, visible }: ElementListProps): JSX.Element {
  return (
    <Card title="Elements" hint="Later ones are drawn over earlier ones.">
      <ul class="element-list" onKeyDown={(event) => handleElementKey(event, editor)}>
        {editor.layout.elements.map((element, index) => {
          const { kind, content } = describe(element);
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: elements have no id, only an index.
            <li key={index}>
              <button
                type="button"
                aria-pressed={index === editor.selected}
                onClick={() => editor.select(index)}
              >
                <strong>{kind}</strong> <bdi>{content}</bdi>{" "}
                {visible && !visible.includes(index) && <span class="note">hidden here</span>}
              </button>
            </li>
          );
        })}
      </ul>
    </Card>
  );
}

export function AddButtons({ editor }: { editor: LayoutEditor }): JSX.Element {
  const add = (type: ElementType, asset?: string): void =>
    editor.add({ ...newElement(type, editor.layout), ...(asset && { asset }) });
  const types = (Object.keys(ELEMENT_KINDS) as ElementType[]).filter((type) => type !== "picture");
  return (
    <fieldset class="row tight" aria-label="Add an element">
      <span class="note">Add</span>
      {types.map((type) => (
        <Button key={type} label={`Add: ${ELEMENT_KINDS[type].name}`} onClick={() => add(type)}>
          {ELEMENT_KINDS[type].name}
        </Button>
      ))}
      <DialogButton
        label="Add: Picture"
        dialog={(close) => <AssetPicker onPick={(asset) => add("picture", asset)} onClose={close} />}
      >
        Picture
      </DialogButton>
    </fieldset>
  );
}
