import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { messageOf, request, write } from "../../api/client";
import { navigate } from "../../router/location";
import { LinkButton } from "../../ui/button";
import { TextField } from "../../ui/fields";
import { Form, type FormValues } from "../../ui/form";
import { Notice } from "../../ui/status";
import { SignInFrame } from "./sign-in-frame";

/** Shown at any address while nobody is signed in. The page of that address appears afterwards. */
export function SignIn(): JSX.Element {
  async function signIn(values: FormValues): Promise<void> {
    await write("POST", "/session", { name: values.text("name"), password: values.raw("password") });
    if (["/sign-in", "/setup"].includes(location.pathname)) navigate("/", { replace: true });
  }

  return (
    <SignInFrame title="Sign in">
      <Form action="Sign in" onSubmit={signIn}>
        <TextField label="Name" name="name" autocomplete="username" autocapitalize="none" required focused />
        <TextField
          label="Password"
          name="password"
          type="password"
          autocomplete="current-password"
          required
        />
      </Form>
      <p class="note">Forgot your password? An administrator can give you a new one.</p>
    </SignInFrame>
  );
}

/** Signs in with the token of a link, and takes it out of the address and the browser's history. */
export function LinkSignIn({ token }: { token: string }): JSX.Element | null {
  const [error, setError] = useState<string | null>(null);

  useEffect(() => {
    request("POST", "/session", { body: { token } }).then(
      () => location.replace("/"),
      (cause: unknown) => setError(messageOf(cause)),
    );
  }, [token]);

  if (!error) return null;
  return (
    <SignInFrame title="This link does not sign you in">
      <Notice tone="bad">{error}</Notice>
      <LinkButton kind="primary" href="/sign-in">
        Sign in with a password
      </LinkButton>
    </SignInFrame>
  );
}
