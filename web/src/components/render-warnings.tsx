import type { JSX } from "preact";
import type { RenderProblem } from "../api/schemas";
import { Notice } from "../ui/status";

/** What the gateway noticed while drawing a label, such as a character that no font has. */
export function RenderWarnings({ warnings = [] }: { warnings?: RenderProblem[] }): JSX.Element {
  return (
    <>
      {[...new Set(warnings.map(({ message }) => message))].map((message) => (
        <Notice key={message} tone="warn">
          {message}
        </Notice>
      ))}
    </>
  );
}
