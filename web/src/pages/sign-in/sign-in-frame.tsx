import type { ComponentChildren, JSX } from "preact";
import { useDocumentTitle } from "../../ui/page";
import "./sign-in-frame.css";

interface SignInFrameProps {
  title: string;
  hint?: string;
  children: ComponentChildren;
}

/** The frame of the pages that have no navigation: signing in and the first set-up. */
export function SignInFrame({ title, hint, children }: SignInFrameProps): JSX.Element {
  useDocumentTitle(title);
  return (
    <main class="sign-in-frame">
      <div class="brand">
        <img src="/icon.svg" alt="" width={36} height={36} />
        <strong>Inkrail</strong>
      </div>
      <div class="card stack">
        <div class="stack tight">
          <h1>{title}</h1>
          {hint && <p class="muted">{hint}</p>}
        </div>
        {children}
      </div>
    </main>
  );
}
