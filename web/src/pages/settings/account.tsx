import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { path, write } from "../../api/client";
import { NewPasswordField } from "../../components/new-password-field";
import { actorName, isToken } from "../../format/actor";
import { capitalised } from "../../format/words";
import { useStore } from "../../shell/store";
import { TextField } from "../../ui/fields";
import { Form, type FormValues } from "../../ui/form";
import { Card, Facts } from "../../ui/page";
import { Empty } from "../../ui/states";
import { toast } from "../../ui/toast";

function PasswordForm({ name }: { name: string }): JSX.Element {
  const [timesChanged, setTimesChanged] = useState(0);

  async function change(values: FormValues): Promise<void> {
    const passwords = { current_password: values.raw("current_password"), password: values.raw("password") };
    await write("PATCH", path`/users/${name}`, passwords);
    setTimesChanged(timesChanged + 1);
    toast("Password changed");
  }

  return (
    <Form key={timesChanged} action="Change password" onSubmit={change}>
      <input type="text" hidden autocomplete="username" value={name} />
      <TextField
        label="Present password"
        name="current_password"
        type="password"
        autocomplete="current-password"
        required
      />
      <NewPasswordField label="New password" />
    </Form>
  );
}

export function Account(): JSX.Element {
  const { name, role } = useStore().user;
  return (
    <div class="main-and-side">
      <Card title="Change your password">
        {isToken(name) ? (
          <Empty icon="key" title="You signed in with a link">
            There is no password to change. For an account of your own, add a user.
          </Empty>
        ) : (
          <PasswordForm name={name} />
        )}
      </Card>
      <Card title="Signed in as">
        <Facts
          facts={[
            ["Name", actorName(name)],
            ["Role", capitalised(role)],
          ]}
        />
      </Card>
    </div>
  );
}
