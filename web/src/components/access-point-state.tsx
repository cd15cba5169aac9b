import type { JSX } from "preact";
import type { AccessPoint } from "../api/schemas";
import { capitalised } from "../format/words";
import { Badge } from "../ui/status";

export function AccessPointBadge({ state }: Pick<AccessPoint, "state">): JSX.Element {
  return <Badge tone={state === "online" ? "good" : "bad"}>{capitalised(state)}</Badge>;
}
