import type { ComponentChildren, JSX } from "preact";
import type { Role } from "../api/schemas";
import { useRole, useStore } from "../shell/store";
import { Card } from "../ui/page";
import { Empty } from "../ui/states";

interface NeedsRoleProps {
  minRole: Role;
  /** What the user cannot do: "link tags". */
  to: string;
  children: ComponentChildren;
}

export function NeedsRole({ minRole, to, children }: NeedsRoleProps): JSX.Element {
  const { user } = useStore();
  if (useRole(minRole)) return <>{children}</>;
  return (
    <Card>
      <Empty icon="key" title={`A ${user.role} cannot ${to}`}>
        Ask an administrator for the {minRole} role.
      </Empty>
    </Card>
  );
}
