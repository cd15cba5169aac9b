import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { Icon, type IconName } from "./icon";
import { toastFailure } from "./toast";
import "./button.css";

interface Appearance {
  kind?: "plain" | "primary" | "danger" | "bare";
  icon?: IconName;
  /** The name of a button that shows only its icon, or that has the same text as others in a list. */
  label?: string;
  children?: ComponentChildren;
}

interface ButtonProps extends Appearance {
  /** The button is busy until a returned promise settles. If that fails, a toast says why. */
  onClick?: () => unknown;
  submit?: boolean;
  busy?: boolean;
  disabled?: boolean;
}

function attributesOf({
  kind = "plain",
  icon,
  label,
  children,
}: Appearance): Pick<JSX.HTMLAttributes, "class" | "title" | "aria-label" | "children"> {
  return {
    class: `button button-${kind} ${children ? "" : "button-square"}`,
    title: children ? undefined : label,
    "aria-label": label,
    children: [icon && <Icon key="icon" name={icon} />, children],
  };
}

export function Button({ onClick, submit, busy, disabled, ...appearance }: ButtonProps): JSX.Element {
  const [working, setWorking] = useState(false);

  async function act(): Promise<void> {
    if (working) return;
    setWorking(true);
    await toastFailure(() => onClick?.());
    setWorking(false);
  }

  return (
    <button
      {...attributesOf(appearance)}
      type={submit ? "submit" : "button"}
      disabled={disabled}
      aria-busy={busy || working}
      onClick={act}
    />
  );
}

interface LinkButtonProps extends Appearance {
  href: string;
  download?: string;
}

export function LinkButton({ href, download, ...appearance }: LinkButtonProps): JSX.Element {
  return <a {...attributesOf(appearance)} href={href} download={download} />;
}
