import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Panel, Role, Session, Settings } from "../api/schemas";
import type { Calendar } from "../format/calendar";
import type { Money } from "../format/money";

const ROLES_LOWEST_FIRST: Role[] = ["viewer", "pricer", "admin"];

/** The shop's settings and formats, and who is signed in. They are loaded before any page is shown. */
export interface Store {
  user: NonNullable<Session["user"]>;
  settings: Settings;
  panels: Panel[];
  money: Money;
  calendar: Calendar;
}

export const StoreContext = createContext<Store | null>(null);

export function useStore(): Store {
  const store = useContext(StoreContext);
  if (!store) throw new Error("useStore needs a signed-in user");
  return store;
}

/** Whether the user has this role or a higher one. It only hides controls: the gateway checks the role itself. */
export function useRole(minRole: Role): boolean {
  return ROLES_LOWEST_FIRST.indexOf(useStore().user.role) >= ROLES_LOWEST_FIRST.indexOf(minRole);
}
