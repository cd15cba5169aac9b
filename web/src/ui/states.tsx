import type { ComponentChildren, JSX } from "preact";
import { announceChange } from "../api/changes";
import { ApiError, messageOf } from "../api/client";
import type { Query } from "../api/use-query";
import { Button } from "./button";
import { Icon, type IconName } from "./icon";
import { Notice } from "./status";
import "./states.css";

interface EmptyProps {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
  action?: ComponentChildren;
}

export function Empty({ icon, title, children, action }: EmptyProps): JSX.Element {
  return (
    <div class="empty">
      <span class="empty-icon">
        <Icon name={icon} />
      </span>
      <strong>{title}</strong>
      {children && <p class="muted">{children}</p>}
      {action && <div class="row">{action}</div>}
    </div>
  );
}

export function Loading(): JSX.Element {
  return (
    <div class="loading" aria-busy="true">
      <span class="visually-hidden">Loading</span>
      <i />
      <i />
      <i />
    </div>
  );
}

export function Failure({ error }: { error: unknown }): JSX.Element {
  const retry = <Button onClick={() => announceChange("everything")}>Try again</Button>;
  return (
    <Notice tone="bad" action={retry}>
      {messageOf(error)}
    </Notice>
  );
}

interface LoadedProps<T> {
  query: Query<T>;
  /** Shown when the gateway has no such thing. */
  missing?: JSX.Element;
  children: (data: T) => ComponentChildren;
}

/** A query's data, or its loading or error state. The last data stays while the gateway is out of reach. */
export function Loaded<T>({ query, missing, children }: LoadedProps<T>): JSX.Element {
  const { data, error } = query;
  const status = error instanceof ApiError ? error.status : null;
  if (missing && status === 404) return missing;
  if (data === undefined) return error ? <Failure error={error} /> : <Loading />;
  return (
    <>
      {error && status !== 0 ? <Failure error={error} /> : null}
      {children(data)}
    </>
  );
}
