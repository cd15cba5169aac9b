import type { Role } from "../../api/schemas";
import { capitalised } from "../../format/words";

export interface MendingPage {
  href: string;
  name: string;
  minRole: Role;
}

const BACKUPS: MendingPage = { href: "/settings/backups", name: "Backups", minRole: "admin" };

/** The clock and the line to head office have no page, because they are mended outside the dashboard. */
const KINDS: Record<string, { name: string; page?: MendingPage }> = {
  offline: { name: "Offline" },
  fault: { name: "Faulty" },
  held: { name: "Held" },
  late: { name: "Late" },
  no_price: { name: "No price" },
  old_price: { name: "Old price" },
  deleted: { name: "Deleted" },
  ahead: { name: "Ahead" },
  access_point: {
    name: "Access point",
    page: { href: "/settings/access-points", name: "Access points", minRole: "viewer" },
  },
  clock: { name: "Clock" },
  chain: { name: "Head office" },
  import: { name: "Import", page: { href: "/import", name: "Import", minRole: "pricer" } },
  webhook: { name: "Webhook", page: { href: "/settings/webhooks", name: "Webhooks", minRole: "admin" } },
  backup: { name: "Backup", page: BACKUPS },
  disk: { name: "Disk", page: BACKUPS },
  rollout: {
    name: "Firmware rollout",
    page: { href: "/settings/firmware", name: "Firmware", minRole: "admin" },
  },
};

/** A kind that is not in the table is called by its name in the API. */
export function kindName(kind: string): string {
  return KINDS[kind]?.name ?? capitalised(kind.replaceAll("_", " "));
}

/** Kinds such as `import_refused` and `import_late` share the page of their first word. */
export function mendingPage(kind: string): MendingPage | undefined {
  return (KINDS[kind] ?? KINDS[kind.replace(/_.*/, "")])?.page;
}
