/** Numbers, spans of time and sizes inside the dashboard's English sentences. */

const numbers = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });

export function number(value: number): string {
  return numbers.format(value);
}

/** count(2, "label") is "2 labels". */
export function count(value: number, one: string, many = `${one}s`): string {
  return `${number(value)} ${value === 1 ? one : many}`;
}

/** A unit is used until about one and a half of the next, so that rounding never hides much. */
export function duration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  if (seconds < 10) return `${number(seconds)} s`;
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  if (seconds < 36 * 3600) return `${Math.round(seconds / 3600)} h`;
  return days(Math.round(seconds / 86_400));
}

/** Months and years start at two of them. 30.4 and 365.25 are their mean lengths in days. */
export function days(value: number): string {
  if (value < 60) return count(value, "day");
  if (value < 730) return count(Math.round(value / 30.4), "month");
  return count(Math.round(value / 365.25), "year");
}

/** Never in seconds, because the text is renewed only twice a minute. */
export function ago(milliseconds: number): string {
  if (milliseconds < 60_000) return "just now";
  return milliseconds < 120_000 ? "1 min ago" : `${duration(milliseconds)} ago`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${Math.round(bytes / 1000)} kB` : `${number(bytes / 1e6)} MB`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
