import type { JSX } from "preact";
import type { TemplateFields } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { Button } from "../../ui/button";
import { type Option, Select } from "../../ui/fields";
import { Card } from "../../ui/page";
import { Empty } from "../../ui/states";
import { ELEMENT_KINDS } from "./element-kinds";
import { type Box, fitted } from "./geometry";
import type { LayoutEditor } from "./layout-editor";
import { MemberField, NumberField } from "./member-field";

const BOX_MEMBERS: [keyof Box, string][] = [
  ["x", "Left"],
  ["y", "Top"],
  ["width", "Width"],
  ["height", "Height"],
];

const CONDITION_WORDS: Record<string, [holds: string, fails: string]> = {
  offer: ["on offer", "not on offer"],
  loose: ["sold loose", "not sold loose"],
  markdown: ["marked down", "not marked down"],
  card_price: ["it has a card price", "it has no card price"],
  multi_buy: ["it has a multi-buy", "it has no multi-buy"],
  conditional_price: ["it has a card price or a multi-buy", "it has no card price or multi-buy"],
  sold_out: ["sold out", "not sold out"],
  red: ["the glass has red", "the glass has no red"],
  yellow: ["the glass has yellow", "the glass has no yellow"],
};

function inWords(condition: string): string {
  const name = condition.replace(/^!/, "");
  const [holds, fails] = CONDITION_WORDS[name] ?? [`${name} is set`, `${name} is empty`];
  return name === condition ? holds : fails;
}

interface ConditionsProps {
  when: string[];
  names: string[];
  onValue: (when: string[] | undefined) => void;
}

function Conditions({ when, names, onValue }: ConditionsProps): JSX.Element {
  const unused = names.filter((name) => !when.includes(name) && !when.includes(`!${name}`));
  const options = unused.flatMap((name) => [name, `!${name}`]).map((name): Option => [name, inWords(name)]);
  const drop = (dropped: string): void =>
    onValue(when.length > 1 ? when.filter((kept) => kept !== dropped) : undefined);
  return (
    <div class="stack tight">
      <Select
        label="Shown when"
        options={[["", when.length ? "Add a condition…" : "Always"], ...options]}
        value=""
        onValue={(added) => onValue([...when, added])}
      />
      <div class="row tight">
        {when.map((condition) => (
          <Button
            key={condition}
            icon="close"
            label={`Remove the condition: ${inWords(condition)}`}
            onClick={() => drop(condition)}
          >
            {inWords(condition)}
          </Button>
        ))}
      </div>
    </div>
  );
}

/** The selected element's members. */
export function Inspector({ editor }: { editor: LayoutEditor }): JSX.Element {
  const { fields = [], conditions = [] } = useQuery<TemplateFields>("/template-fields").data ?? {};
  const { layout, selected: index } = editor;
  const element = index === null ? undefined : layout.elements[index];
  if (index === null || !element) {
    return (
      <Card>
        <Empty icon="edit" title="Select an element">
          Drag it, or nudge it with the arrow keys. With Shift it moves by ten; with Alt the arrows resize it.
        </Empty>
      </Card>
    );
  }

  const { name, members } = ELEMENT_KINDS[element.type];
  const actions = (
    <div>
      <Button
        kind="bare"
        icon="up"
        label="Draw earlier"
        disabled={index === 0}
        onClick={() => editor.reorder(index, -1)}
      />
      <Button
        kind="bare"
        icon="down"
        label="Draw later"
        disabled={index === layout.elements.length - 1}
        onClick={() => editor.reorder(index, 1)}
      />
      <Button kind="bare" icon="copy" label="Duplicate" onClick={() => editor.duplicate(index)} />
      <Button kind="bare" icon="trash" label="Delete element" onClick={() => editor.remove(index)} />
    </div>
  );

  return (
    <Card key={index} title={name} actions={actions}>
      <div class="inspector-fields">
        {members.map((member) => (
          <MemberField
            key={member.name}
            member={member}
            value={element[member.name]}
            fields={fields}
            onValue={(value) => editor.setMembers(index, { [member.name]: value }, `${member.name} ${index}`)}
          />
        ))}
      </div>
      <div class="inspector-box">
        {BOX_MEMBERS.map(([member, label]) => (
          <NumberField
            key={member}
            label={label}
            value={element[member]}
            onValue={(value = element[member]) =>
              editor.setMembers(
                index,
                { ...fitted({ ...element, [member]: value }, layout) },
                `${member} ${index}`,
              )
            }
          />
        ))}
      </div>
      <Conditions
        when={element.when ?? []}
        names={[...new Set([...conditions, ...fields].map((item) => item.name))]}
        onValue={(when) => editor.setMembers(index, { when })}
      />
    </Card>
  );
}
