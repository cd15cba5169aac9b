import type { JSX } from "preact";
import type { Role } from "../../api/schemas";
import { type Option, Select } from "../../ui/fields";

const ROLE_CHOICES: Option<Role>[] = [
  ["viewer", "Viewer: sees, and changes nothing"],
  ["pricer", "Pricer: prices, products and labels"],
  ["admin", "Admin: settings and users too"],
];

export function RoleSelect({ value = "pricer" }: { value?: Role }): JSX.Element {
  return <Select label="Role" name="role" options={ROLE_CHOICES} value={value} />;
}
