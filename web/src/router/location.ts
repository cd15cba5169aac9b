import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import { type QueryValues, withQuery } from "../api/client";

const NAVIGATED = "inkrail:navigated";

let unsavedWarning: string | null = null;

interface NavigateOptions {
  replace?: boolean;
  state?: unknown;
}

export function navigate(url: string, { replace = false, state = null }: NavigateOptions = {}): void {
  history[replace ? "replaceState" : "pushState"](state, "", url);
  dispatchEvent(new Event(NAVIGATED));
}

/** Changes some of the address's query values, and returns to a list's first page. Empty ones are dropped. */
export function setQuery(values: QueryValues): void {
  const merged = { ...Object.fromEntries(new URLSearchParams(location.search)), ...values, after: null };
  const kept = Object.entries(merged).filter(([, value]) => value !== "");
  navigate(withQuery(location.pathname, Object.fromEntries(kept)), { replace: true });
}

export function useLocation(): URL {
  const [href, setHref] = useState(location.href);
  useLayoutEffect(() => {
    const follow = (): void => setHref(location.href);
    follow();
    addEventListener(NAVIGATED, follow);
    return () => removeEventListener(NAVIGATED, follow);
  }, []);
  return useMemo(() => new URL(href), [href]);
}

/** While `warning` is set, leaving the page by any way asks first. */
export function useUnsavedWarning(warning: string | null): void {
  useLayoutEffect(() => {
    if (!warning) return;
    const ask = (event: Event): void => event.preventDefault();
    unsavedWarning = warning;
    addEventListener("beforeunload", ask);
    return () => {
      unsavedWarning = null;
      removeEventListener("beforeunload", ask);
    };
  }, [warning]);
}

function mayLeave(): boolean {
  return unsavedWarning === null || confirm(unsavedWarning);
}

function followLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest("a") : null;
  const modified = event.button !== 0 || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || modified || link.origin !== location.origin) return;
  if (link.hash || link.target || link.hasAttribute("download")) return;
  event.preventDefault();
  if (mayLeave()) navigate(link.href);
}

/** Makes ordinary links and the Back button change the page without loading it again. */
export function startRouting(): void {
  let current = location.href;
  addEventListener(NAVIGATED, () => {
    current = location.href;
  });
  addEventListener("popstate", () => {
    const samePage = new URL(current).pathname === location.pathname;
    if (samePage || mayLeave()) dispatchEvent(new Event(NAVIGATED));
    else history.pushState(null, "", current);
  });
  document.addEventListener("click", followLink);
}
