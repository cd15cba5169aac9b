import type { JSX } from "preact";
import { request } from "../../api/client";
import { NewPasswordField } from "../../components/new-password-field";
import { TextField } from "../../ui/fields";
import { Form, type FormValues } from "../../ui/form";
import { SignInFrame } from "./sign-in-frame";

export function FirstAdministrator({ token }: { token: string | null }): JSX.Element {
  async function create(values: FormValues): Promise<void> {
    const body = {
      token: token ?? values.text("token"),
      name: values.text("name"),
      password: values.raw("password"),
    };
    await request("POST", "/setup", { body });
    // Loaded without the token, /setup shows the second step: the store's settings.
    location.replace("/setup");
  }

  return (
    <SignInFrame title="Welcome to Inkrail" hint="Step 1 of 2: create the administrator's account.">
      <Form action="Create account" onSubmit={create}>
        {!token && (
          <TextField
            label="Admin token"
            name="token"
            required
            hint="Open the link that the gateway printed when it started, or paste the file admin.token from its data folder."
          />
        )}
        <TextField label="Your name" name="name" autocomplete="username" autocapitalize="none" required />
        <NewPasswordField label="Password" />
      </Form>
    </SignInFrame>
  );
}
