import type { ComponentChildren, JSX } from "preact";
import { useId } from "preact/hooks";
import { Icon } from "./icon";
import "./fields.css";

interface Labelled {
  label: string;
  hint?: ComponentChildren;
  /** Hides the label, except from screen readers. */
  compact?: boolean;
}

interface ControlIds {
  id: string;
  "aria-describedby"?: string;
}

function Field(props: Labelled & { children: (ids: ControlIds) => JSX.Element }): JSX.Element {
  const id = useId();
  const hintId = props.hint ? `${id}-hint` : undefined;
  return (
    <div class="field">
      <label for={id} class={props.compact ? "visually-hidden" : undefined}>
        {props.label}
      </label>
      {props.children({ id, "aria-describedby": hintId })}
      {props.hint && (
        <p id={hintId} class="note">
          {props.hint}
        </p>
      )}
    </div>
  );
}

export type TextFieldProps = Labelled &
  JSX.InputHTMLAttributes<HTMLInputElement> & {
    onValue?: (value: string) => void;
    /** Shown at the input's end, such as a currency. */
    unit?: string;
    /** Takes the focus on appearing. Browsers honour `autofocus` only once a page load. */
    focused?: boolean;
  };

export function focusOnMount(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}

export function TextField(props: TextFieldProps): JSX.Element {
  const { label, hint, compact, onValue, unit, focused, ...input } = props;
  return (
    <Field label={label} hint={hint} compact={compact}>
      {(ids) => (
        <div class="control">
          <input
            autocomplete="off"
            ref={focused ? focusOnMount : null}
            {...ids}
            {...input}
            onInput={(e) => onValue?.(e.currentTarget.value)}
          />
          {unit && <span class="muted">{unit}</span>}
        </div>
      )}
    </Field>
  );
}

export type Option<T extends string = string> = readonly [value: T, text: string];

interface SelectProps<T extends string> extends Labelled {
  options: readonly Option<T>[];
  name?: string;
  disabled?: boolean;
  /** With `onValue` it is the value shown; without, the one that the field starts with. */
  value?: T;
  onValue?: (value: T) => void;
}

export function Select<T extends string>(props: SelectProps<T>): JSX.Element {
  const { options, name, disabled, value, onValue } = props;
  return (
    <Field label={props.label} hint={props.hint} compact={props.compact}>
      {(ids) => (
        <div class="control control-select">
          <select
            {...ids}
            name={name}
            disabled={disabled}
            value={onValue && value}
            onChange={(event) => onValue?.(event.currentTarget.value as T)}
          >
            {options.map(([option, text]) => (
              <option key={option} value={option} {...{ defaultSelected: !onValue && option === value }}>
                {text}
              </option>
            ))}
          </select>
          <Icon name="down" />
        </div>
      )}
    </Field>
  );
}

type CheckboxProps = Labelled &
  JSX.InputHTMLAttributes<HTMLInputElement> & { onValue?: (checked: boolean) => void };

export function Checkbox({ label, hint, compact, onValue, ...input }: CheckboxProps): JSX.Element {
  return (
    <label class="checkbox">
      <input {...input} type="checkbox" onChange={(event) => onValue?.(event.currentTarget.checked)} />
      <span class={compact ? "visually-hidden" : undefined}>
        {label}
        {hint && <span class="note">{hint}</span>}
      </span>
    </label>
  );
}

interface SearchProps {
  label: string;
  value: string;
  onValue: (value: string) => void;
}

export function SearchBox({ label, value, onValue }: SearchProps): JSX.Element {
  return (
    <div class="control control-search">
      <Icon name="search" />
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        autocomplete="off"
        value={value}
        onInput={(event) => onValue(event.currentTarget.value)}
      />
    </div>
  );
}

interface SegmentsProps<T extends string> {
  label: string;
  options: readonly Option<T>[];
  value: T;
  onValue: (value: T) => void;
}

/** A row of buttons, of which one is chosen. */
export function Segments<T extends string>({
  label,
  options,
  value,
  onValue,
}: SegmentsProps<T>): JSX.Element {
  return (
    <fieldset class="segments" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onValue(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}
