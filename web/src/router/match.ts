import type { JSX } from "preact";

/** Pages by path. A path that ends in "/*" matches one more segment, which the page gets decoded. */
export type Routes = Record<string, (segment: string) => JSX.Element>;

function decode(segment: string): string | null {
  try {
    return decodeURIComponent(segment);
  } catch {
    return null;
  }
}

export function matchRoute(routes: Routes, pathname: string): JSX.Element | undefined {
  const trimmed = pathname.replace(/(.)\/$/, "$1");
  const cut = trimmed.lastIndexOf("/");
  const segment = decode(trimmed.slice(cut + 1));
  if (segment === null) return undefined;
  return (routes[trimmed] ?? routes[`${trimmed.slice(0, cut)}/*`])?.(segment);
}
