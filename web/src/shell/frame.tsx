import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type AttentionPage, useAttentionCount } from "../api/attention";
import { actorName } from "../format/actor";
import { capitalised, number } from "../format/words";
import { useLocation } from "../router/location";
import { Button } from "../ui/button";
import { type Closable, Dialog, DialogButton } from "../ui/dialog";
import { Icon, type IconName } from "../ui/icon";
import { Notice } from "../ui/status";
import { useStore } from "./store";
import "./frame.css";

interface NavLink {
  href: string;
  name: string;
  icon: IconName;
}

/** A phone's tab bar has room for only these. The others are under "More". */
const TAB_BAR_LINKS: NavLink[] = [
  { href: "/", name: "Work list", icon: "list" },
  { href: "/products", name: "Products", icon: "product" },
  { href: "/tags", name: "Tags", icon: "tag" },
  { href: "/link", name: "Link", icon: "scan" },
];
const OTHER_LINKS: NavLink[] = [
  { href: "/overview", name: "Overview", icon: "overview" },
  { href: "/import", name: "Import", icon: "upload" },
  { href: "/templates", name: "Templates", icon: "template" },
  { href: "/settings", name: "Settings", icon: "settings" },
];

function WorkCount({ work: { total, showing_less } }: { work: AttentionPage }): JSX.Element | null {
  if (total === 0) return null;
  return <b class={`nav-count ${showing_less ? "bad" : "warn"}`}>{number(total)}</b>;
}

interface NavLinksProps {
  links: NavLink[];
  work?: AttentionPage;
  onPick?: () => void;
}

function NavLinks({ links, work, onPick }: NavLinksProps): JSX.Element {
  const section = `/${useLocation().pathname.split("/")[1]}`;
  return (
    <>
      {links.map(({ href, name, icon }) => (
        <a key={href} class="nav-link" href={href} aria-current={href === section && "page"} onClick={onPick}>
          <Icon name={icon} />
          {name}
          {href === "/" && work && <WorkCount work={work} />}
        </a>
      ))}
    </>
  );
}

export interface SignOut {
  onSignOut: () => Promise<void>;
}

function Account({ onPick, onSignOut }: { onPick?: () => void } & SignOut): JSX.Element {
  const { user } = useStore();
  return (
    <div class="account">
      <a class="nav-link" href="/settings/account" onClick={onPick}>
        <Icon name="user" />
        <span>
          <bdi>{actorName(user.name)}</bdi>
          <span class="note">{capitalised(user.role)}</span>
        </span>
      </a>
      <Button kind="bare" icon="leave" label="Sign out" onClick={onSignOut} />
    </div>
  );
}

function More({ onClose, onSignOut }: Closable & SignOut): JSX.Element {
  return (
    <Dialog title="More" onClose={onClose}>
      <div>
        <NavLinks links={OTHER_LINKS} onPick={onClose} />
      </div>
      <Account onPick={onClose} onSignOut={onSignOut} />
    </Dialog>
  );
}

interface FrameProps extends SignOut {
  connected: boolean;
  children: ComponentChildren;
}

export function Frame({ connected, onSignOut, children }: FrameProps): JSX.Element {
  const { settings } = useStore();
  const { pathname } = useLocation();
  const work = useAttentionCount({}).data;
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(pathname);

  // As after a real page load, reading and tabbing start at the top of the new page.
  useLayoutEffect(() => {
    if (shownPath.current === pathname) return;
    shownPath.current = pathname;
    if (!main.current?.contains(document.activeElement)) main.current?.focus();
    scrollTo(0, 0);
  }, [pathname]);

  return (
    <div class="frame">
      <header class="sidebar">
        <a class="button button-primary skip-link" href="#main">
          Skip to the page
        </a>
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" width={32} height={32} />
          <span>
            <strong>Inkrail</strong>
            {settings.store_name && <bdi class="note">{settings.store_name}</bdi>}
          </span>
        </a>
        <nav aria-label="Main">
          <NavLinks links={[...TAB_BAR_LINKS, ...OTHER_LINKS]} work={work} />
        </nav>
        <Account onSignOut={onSignOut} />
      </header>
      <main id="main" ref={main} tabIndex={-1}>
        {!connected && (
          <div class="connection-lost" role="alert">
            <Notice tone="warn">The gateway is out of reach. What you see may be old. Reconnecting…</Notice>
          </div>
        )}
        {children}
      </main>
      <nav class="tab-bar" aria-label="Main">
        <NavLinks links={TAB_BAR_LINKS} work={work} />
        <DialogButton
          kind="bare"
          icon="menu"
          dialog={(close) => <More onClose={close} onSignOut={onSignOut} />}
        >
          More
        </DialogButton>
      </nav>
    </div>
  );
}
