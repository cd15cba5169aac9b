import type { JSX } from "preact";
import type { Amount } from "../format/money";
import { useStore } from "../shell/store";
import { TextField, type TextFieldProps } from "../ui/fields";

/** A text input, because a number input would turn the amount into a float. */
export function AmountField({ amount, ...field }: TextFieldProps & { amount?: Amount | null }): JSX.Element {
  const { money } = useStore();
  return (
    <TextField inputMode="decimal" unit={money.symbol} defaultValue={money.editable(amount)} {...field} />
  );
}
