import type { MultiBuy } from "../api/schemas";
import type { Money } from "./money";
import { number } from "./words";

/** "2 for €5.00", or "3 for 2". */
export function multiBuyText(
  { quantity, price, pay_for }: NonNullable<MultiBuy>,
  money: Pick<Money, "show">,
): string {
  return `${number(quantity)} for ${price ? money.show(price) : number(pay_for ?? quantity)}`;
}
