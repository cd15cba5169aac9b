import type { JSX } from "preact";
import type { Role } from "../../api/schemas";
import { NeedsRole } from "../../components/needs-role";
import { NotFound } from "../../components/not-found";
import { useRole } from "../../shell/store";
import { Page } from "../../ui/page";
import { AccessPoints } from "./access-points";
import { Account } from "./account";
import { AuditTrail } from "./audit-trail";
import { Backups } from "./backups";
import { Firmware } from "./firmware";
import { StoreSettings } from "./store-settings";
import { Tokens } from "./tokens";
import { Users } from "./users";
import { Webhooks } from "./webhooks";
import "./settings-page.css";

interface Section {
  id: string;
  name: string;
  minRole: Extract<Role, "viewer" | "admin">;
  Content: () => JSX.Element;
}

const SECTIONS: Section[] = [
  { id: "store", name: "Store", minRole: "viewer", Content: StoreSettings },
  { id: "access-points", name: "Access points", minRole: "viewer", Content: AccessPoints },
  { id: "firmware", name: "Firmware", minRole: "admin", Content: Firmware },
  { id: "users", name: "Users", minRole: "admin", Content: Users },
  { id: "tokens", name: "API tokens", minRole: "admin", Content: Tokens },
  { id: "webhooks", name: "Webhooks", minRole: "admin", Content: Webhooks },
  { id: "backups", name: "Backups", minRole: "admin", Content: Backups },
  { id: "audit", name: "Audit trail", minRole: "admin", Content: AuditTrail },
  { id: "account", name: "Your account", minRole: "viewer", Content: Account },
];

export function SettingsPage({ section }: { section: string }): JSX.Element {
  const isAdmin = useRole("admin");
  const current = SECTIONS.find(({ id }) => id === section);
  if (!current) return <NotFound what="page" />;
  return (
    <Page title="Settings" section={current.name}>
      <nav class="sections" aria-label="Settings">
        {SECTIONS.filter(({ minRole }) => isAdmin || minRole === "viewer").map(({ id, name }) => (
          <a key={id} href={`/settings/${id}`} aria-current={id === section && "page"}>
            {name}
          </a>
        ))}
      </nav>
      <NeedsRole minRole={current.minRole} to="see this part of the settings">
        <current.Content />
      </NeedsRole>
    </Page>
  );
}
