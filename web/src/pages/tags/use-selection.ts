import { useState } from "preact/hooks";

export interface Selection {
  ids: ReadonlySet<string>;
  set: (ids: string[], selected: boolean) => void;
  clear: () => void;
}

/** The ticked tags. They stay ticked from page to page, and are cleared when `scope` (the filters) changes. */
export function useSelection(scope: string): Selection {
  const [state, setState] = useState({ scope, ids: new Set<string>() });
  const ids = state.scope === scope ? state.ids : new Set<string>();

  function set(changed: string[], selected: boolean): void {
    const next = new Set(ids);
    for (const id of changed) next[selected ? "add" : "delete"](id);
    setState({ scope, ids: next });
  }

  return { ids, set, clear: () => setState({ scope, ids: new Set() }) };
}
