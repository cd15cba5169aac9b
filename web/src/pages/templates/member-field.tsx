import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { TemplateElement, TemplateField } from "../../api/schemas";
import { DialogButton } from "../../ui/dialog";
import { Checkbox, type Option, Select, TextField } from "../../ui/fields";
import { AssetPicker } from "./asset-picker";
import type { Member } from "./element-kinds";

type Value = TemplateElement[string] | undefined;

interface NumberFieldProps {
  label: string;
  value: Value;
  placeholder?: string;
  onValue: (value: number | undefined) => void;
}

/** Shows what was typed until the field loses the focus, even if the value was clamped meanwhile. */
export function NumberField({ label, value, placeholder, onValue }: NumberFieldProps): JSX.Element {
  const [typed, setTyped] = useState<string | null>(null);

  function handleInput(text: string): void {
    setTyped(text);
    onValue(text === "" ? undefined : Math.round(Number(text)));
  }

  return (
    <TextField
      type="number"
      min={0}
      label={label}
      placeholder={placeholder}
      value={typed ?? String(value ?? "")}
      onValue={handleInput}
      onBlur={() => setTyped(null)}
    />
  );
}

interface MemberFieldProps {
  member: Member;
  value: Value;
  /** The product fields that text can hold. */
  fields: TemplateField[];
  onValue: (value: Value) => void;
}

export function MemberField({ member, value, fields, onValue }: MemberFieldProps): JSX.Element {
  const { label } = member;
  switch (member.input) {
    case "number":
      return <NumberField label={label} value={value} placeholder={member.placeholder} onValue={onValue} />;
    case "choice": {
      const known = member.options.some(([option]) => option === String(value));
      const choose = (option: string): void =>
        onValue(option === "" ? undefined : member.numeric ? Number(option) : option);
      return (
        <Select label={label} options={member.options} value={known ? String(value) : ""} onValue={choose} />
      );
    }
    case "flag":
      return (
        <div class="inspector-wide">
          <Checkbox
            label={label}
            checked={Boolean(value ?? member.byDefault)}
            onValue={(on) => onValue(on === member.byDefault ? undefined : on)}
          />
        </div>
      );
    case "text": {
      const text = String(value ?? "");
      const insertable = fields.map(({ name, description }): Option => [name, `${name}: ${description}`]);
      return (
        <div class="inspector-wide stack tight">
          <TextField
            label={label}
            dir="auto"
            placeholder={member.placeholder}
            value={text}
            onValue={(typed) => onValue(typed || (member.placeholder ? undefined : ""))}
          />
          <Select
            compact
            label="Insert a field"
            options={[["", "Insert a field…"], ...insertable]}
            value=""
            onValue={(name) => onValue(`${text} {${name}}`.trimStart())}
          />
        </div>
      );
    }
    case "asset":
      return (
        <div class="inspector-wide row spread">
          <code>{value}</code>
          <DialogButton dialog={(close) => <AssetPicker onPick={onValue} onClose={close} />}>
            Change picture
          </DialogButton>
        </div>
      );
  }
}
