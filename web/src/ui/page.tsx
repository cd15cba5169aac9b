import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { Icon } from "./icon";
import "./page.css";

export function useDocumentTitle(title: string): void {
  useLayoutEffect(() => {
    document.title = `${title} · Inkrail`;
  }, [title]);
}

interface PageProps {
  title: string;
  /** Goes before the title in the browser's tabs and history. */
  section?: string;
  subtitle?: ComponentChildren;
  back?: { href: string; label: string };
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, section, subtitle, back, actions, children }: PageProps): JSX.Element {
  useDocumentTitle(section ? `${section} · ${title}` : title);
  return (
    <div class="stack">
      <header class="page-header">
        <div class="page-title">
          {back && (
            <a class="page-back" href={back.href}>
              <Icon name="left" />
              {back.label}
            </a>
          )}
          <h1>
            <bdi>{title}</bdi>
          </h1>
          {subtitle && <div class="muted">{subtitle}</div>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

interface CardProps {
  title?: string;
  hint?: ComponentChildren;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, hint, actions, children }: CardProps): JSX.Element {
  return (
    <section class="card stack" aria-label={title}>
      {title && (
        <div class="card-header">
          <div class="card-title">
            <h2>{title}</h2>
            {hint && <p class="note">{hint}</p>}
          </div>
          {actions && <div class="row">{actions}</div>}
        </div>
      )}
      {children}
    </section>
  );
}

/** Names and their values; one whose value is missing is left out. */
export function Facts({ facts }: { facts: [string, ComponentChildren][] }): JSX.Element {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
