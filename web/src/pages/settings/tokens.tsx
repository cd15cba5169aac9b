import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { NewToken, Token } from "../../api/schemas";
import { Ago } from "../../components/ago";
import { capitalised } from "../../format/words";
import { type Closable, ConfirmButton, DialogButton } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { WithNote } from "../../ui/table";
import { ResourceCard } from "./resource-card";
import { RoleSelect } from "./role-select";
import { SecretDialog } from "./secret-dialog";

async function create(values: FormValues): Promise<Record<string, string>> {
  const wanted = { name: values.text("name"), role: values.text("role") };
  return { Token: (await write<NewToken>("POST", "/tokens", wanted)).token };
}

function CreateDialog({ onClose }: Closable): JSX.Element {
  return (
    <SecretDialog
      title="New API token"
      action="Create token"
      secret="token"
      onSubmit={create}
      onClose={onClose}
    >
      <TextField
        label="Name"
        name="name"
        hint="What will use it, such as “Till”. It appears in the price history."
        required
      />
      <RoleSelect />
    </SecretDialog>
  );
}

export function Tokens(): JSX.Element {
  return (
    <ResourceCard<Token>
      title="API tokens"
      hint="For tills and other programs that send prices."
      url="/tokens"
      topics={["tokens"]}
      icon="key"
      none="No tokens yet"
      add={
        <DialogButton kind="primary" icon="plus" dialog={(close) => <CreateDialog onClose={close} />}>
          New token
        </DialogButton>
      }
      rowKey={(token) => token.id}
      columns={[
        {
          title: "Name",
          cell: (token) => (
            <WithNote note={capitalised(token.role)}>
              <strong>
                <bdi>{token.name}</bdi>
              </strong>
            </WithNote>
          ),
        },
        { title: "Created", style: ["minor"], cell: (token) => <Ago at={token.created_at} /> },
        { title: "Last used", cell: (token) => <Ago at={token.last_used_at} /> },
      ]}
      rowActions={(token) => (
        <ConfirmButton
          kind="bare"
          icon="trash"
          label={`Revoke ${token.name}`}
          question={`Revoke ${token.name}?`}
          consequence="Whatever uses this token is locked out at once."
          action="Revoke"
          onConfirm={() => write("DELETE", path`/tokens/${token.id}`)}
        />
      )}
    />
  );
}
