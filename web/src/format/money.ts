import type { Amount as NullableAmount } from "../api/schemas";

/** A decimal string with all the currency's decimals, as the API writes it: "3.50". */
export type Amount = NonNullable<NullableAmount>;

export interface MoneyStyle {
  locale: string;
  currency: string;
  decimals: number;
}

export function toMinorUnits(amount: Amount): bigint {
  return BigInt(amount.replace(".", ""));
}

export function fromMinorUnits(units: bigint, decimals: number): Amount {
  const digits = units.toString().padStart(decimals + 1, "0");
  return (decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits) as Amount;
}

/** Whether one price is five times the other or more, which is usually a forgotten decimal mark. */
export function isSuspiciousChange(from: Amount, to: Amount): boolean {
  const [before, after] = [toMinorUnits(from), toMinorUnits(to)];
  return before > 0n && (after >= before * 5n || before >= after * 5n);
}

/** Shows and reads amounts in the store's currency. No amount passes through a float. */
export class Money {
  readonly symbol: string;
  readonly decimals: number;
  private readonly format: Intl.NumberFormat;
  private readonly decimalMark: string;

  constructor({ locale, currency, decimals }: MoneyStyle) {
    const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    this.format = new Intl.NumberFormat(locale, { style: "currency", currency, ...digits });
    this.decimals = decimals;
    this.symbol = this.format.formatToParts(1).find((part) => part.type === "currency")?.value ?? currency;
    this.decimalMark = new Intl.NumberFormat(locale).format(0.5).includes(",") ? "," : ".";
  }

  show(amount: Amount): string {
    return this.format.format(amount);
  }

  /** The amount for a text field: the store's decimal mark and no symbol. */
  editable(amount: Amount | null | undefined): string {
    return amount?.replace(".", this.decimalMark) ?? "";
  }

  /** Reads what was typed, with either decimal mark. Throws rather than round or guess. */
  parse(typed: string): Amount {
    const text = typed.replace(this.symbol, "").trim();
    const [, whole = "", mark, fraction = ""] = /^(\d*)(?:([.,])(\d*))?$/.exec(text) ?? [];
    // In a currency with three decimals, "1,250" could also mean 1250.
    const mayBeThousands = fraction.length === 3 && mark !== this.decimalMark;
    if (!(whole || fraction) || fraction.length > this.decimals || mayBeThousands) {
      const example = this.editable(fromMinorUnits(1250n, this.decimals));
      const decimals = this.decimals ? `at most ${this.decimals} decimals` : "no decimals";
      throw new Error(`Write the price like ${example}, with ${decimals} and no thousands mark.`);
    }
    return fromMinorUnits(BigInt(whole + fraction.padEnd(this.decimals, "0")), this.decimals);
  }

  /** As parse, but an empty input is no amount. */
  parseOptional(typed: string): Amount | null {
    return typed.trim() ? this.parse(typed) : null;
  }
}
