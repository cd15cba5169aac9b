import type { JSX } from "preact";
import { path } from "../../api/client";
import type { UpdateDetails } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { NotFound } from "../../components/not-found";
import { UpdateReport } from "../../components/update-report";
import { Page } from "../../ui/page";
import { Loaded } from "../../ui/states";

export function UpdatePage({ id }: { id: string }): JSX.Element {
  const query = useQuery<UpdateDetails>(path`/updates/${id}`, "updates", "tags");
  return (
    <Loaded query={query} missing={<NotFound what="update" />}>
      {(update) => (
        <Page title={`Update ${update.id}`} back={{ href: "/updates", label: "Updates" }}>
          <UpdateReport update={update} />
        </Page>
      )}
    </Loaded>
  );
}
