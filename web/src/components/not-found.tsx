import type { JSX } from "preact";
import { LinkButton } from "../ui/button";
import { Card, Page } from "../ui/page";
import { Empty } from "../ui/states";

export function NotFound({ what }: { what: string }): JSX.Element {
  return (
    <Page title="Not found">
      <Card>
        <Empty
          icon="search"
          title={`There is no such ${what}`}
          action={<LinkButton href="/">Go to the work list</LinkButton>}
        >
          It may have been removed, or the address may be mistyped.
        </Empty>
      </Card>
    </Page>
  );
}
