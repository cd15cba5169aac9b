import type { JSX } from "preact";
import type { Role } from "../../api/schemas";
import { NeedsRole } from "../../parts/needs-role";
import { NotFound } from "../../parts/not-found";
import { useRole } from "../../shell/store";
import { Page } from "../../ui/page";
import { AccessPoints } from "./access-points";
import { Account } from "./account";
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
  least: Extract<Role, "viewer" | "admin">;
  Content: () => JSX.Element;
}

const SECTIONS: Section[] = [
  { id: "store", name: "Store", least: "viewer", Content: StoreSettings },
  { id: "access-points", name: "Access points", least: "viewer", Content: AccessPoints },
  { id: "firmware", name: "Firmware", least: "admin", Content: Firmware },
  { id: "users", name: "Users", least: "admin", Content: Users },
  { id: "tokens", name: "API tokens", least: "admin", Content: Tokens },
  { id: "webhooks", name: "Webhooks", least: "admin", Content: Webhooks },
  { id: "backups", name: "Backups", least: "admin", Content: Backups },
  { id: "account", name: "Your account", least: "viewer", Content: Account },
];

export function SettingsPage({ section }: { section: string }): JSX.Element {
  const isAdmin = useRole("admin");
  const current = SECTIONS.find(({ id }) => id === section);
  if (!current) return <NotFound what="page" />;
  return (
    <Page title="Settings" part={current.name}>
      <nav class="sections" aria-label="Settings">
        {SECTIONS.filter(({ least }) => isAdmin || least === "viewer").map(({ id, name }) => (
          <a key={id} href={`/settings/${id}`} aria-current={id === section && "page"}>
            {name}
          </a>
        ))}
      </nav>
      <NeedsRole least={current.least} to="see this part of the settings">
        <current.Content />
      </NeedsRole>
    </Page>
  );
}
