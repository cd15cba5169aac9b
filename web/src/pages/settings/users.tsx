import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { User } from "../../api/schemas";
import { Ago } from "../../components/ago";
import { NewPasswordField } from "../../components/new-password-field";
import { capitalised } from "../../format/words";
import { useStore } from "../../shell/store";
import { type Closable, ConfirmButton, DialogButton, FormDialog } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { toast } from "../../ui/toast";
import { ResourceCard } from "./resource-card";
import { RoleSelect } from "./role-select";

function AddDialog({ onClose }: Closable): JSX.Element {
  const add = (values: FormValues): Promise<unknown> =>
    write("POST", "/users", {
      name: values.text("name"),
      password: values.raw("password"),
      role: values.text("role"),
    });
  return (
    <FormDialog title="Add a user" action="Add user" onSubmit={add} onClose={onClose}>
      <TextField label="Name" name="name" autocapitalize="none" required />
      <NewPasswordField label="Password" />
      <RoleSelect />
    </FormDialog>
  );
}

function EditDialog({ user, onClose }: { user: User } & Closable): JSX.Element {
  const isMe = useStore().user.name === user.name;

  async function save(values: FormValues): Promise<void> {
    const password = values.raw("password") || undefined;
    await write("PATCH", path`/users/${user.name}`, { role: values.text("role"), password });
    toast("User saved");
  }
  return (
    <FormDialog title={`Edit ${user.name}`} action="Save" onSubmit={save} onClose={onClose}>
      <RoleSelect value={user.role} />
      {!isMe && <NewPasswordField label="New password" optional />}
    </FormDialog>
  );
}

function UserActions({ user }: { user: User }): JSX.Element {
  return (
    <>
      <DialogButton
        kind="bare"
        icon="edit"
        label={`Edit ${user.name}`}
        dialog={(close) => <EditDialog user={user} onClose={close} />}
      />
      <ConfirmButton
        kind="bare"
        icon="trash"
        label={`Remove ${user.name}`}
        question={`Remove ${user.name}?`}
        consequence="They are signed out at once. Their name stays in the price history."
        action="Remove"
        onConfirm={() => write("DELETE", path`/users/${user.name}`)}
      />
    </>
  );
}

export function Users(): JSX.Element {
  const me = useStore().user.name;
  return (
    <ResourceCard<User>
      title="Users"
      hint="People who sign in to this dashboard."
      url="/users"
      topics={["users"]}
      icon="user"
      none="No users yet"
      add={
        <DialogButton kind="primary" icon="plus" dialog={(close) => <AddDialog onClose={close} />}>
          Add user
        </DialogButton>
      }
      rowKey={(user) => user.name}
      columns={[
        {
          title: "Name",
          cell: ({ name }) => (
            <>
              <strong>
                <bdi>{name}</bdi>
              </strong>
              {name === me && <span class="note"> (you)</span>}
            </>
          ),
        },
        { title: "Role", cell: (user) => capitalised(user.role) },
        { title: "Added", style: ["minor"], cell: (user) => <Ago at={user.created_at} /> },
      ]}
      rowActions={(user) => <UserActions user={user} />}
    />
  );
}
