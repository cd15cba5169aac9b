import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { type List, request } from "../api/client";
import type { Panel, Session, Settings } from "../api/schemas";
import { useLiveEvents } from "../api/use-live-events";
import { useQuery } from "../api/use-query";
import { Calendar } from "../format/calendar";
import { Money } from "../format/money";
import { FirstAdministrator } from "../pages/sign-in/first-administrator";
import { LinkSignIn, SignIn } from "../pages/sign-in/sign-in";
import { SignInFrame } from "../pages/sign-in/sign-in-frame";
import { StoreSetup } from "../pages/sign-in/store-setup";
import { useLocation } from "../router/location";
import { Failure } from "../ui/states";
import { Frame, type SignOut } from "./frame";
import { CurrentPage } from "./routes";
import { type Store, StoreContext } from "./store";

function Starting({ error }: { error: unknown }): JSX.Element | null {
  return error ? (
    <SignInFrame title="The dashboard could not start">
      <Failure error={error} />
    </SignInFrame>
  ) : null;
}

function SignedIn({ user, onSignOut }: Pick<Store, "user"> & SignOut): JSX.Element {
  const { pathname } = useLocation();
  const connected = useLiveEvents();
  const { data: settings, error: settingsError } = useQuery<Settings>("/settings", "settings");
  const { data: panels, error: panelsError } = useQuery<List<Panel>>("/panels");

  const store = useMemo((): Store | undefined => {
    if (!settings || !panels) return undefined;
    const { locale, currency, currency_decimals: decimals, time_zone } = settings;
    const money = new Money({ locale, currency, decimals });
    return { user, settings, panels: panels.items, money, calendar: new Calendar(locale, time_zone) };
  }, [user, settings, panels]);

  if (!store) return <Starting error={settingsError ?? panelsError} />;
  return (
    <StoreContext.Provider value={store}>
      {pathname === "/setup" && user.role === "admin" ? (
        <StoreSetup />
      ) : (
        <Frame connected={connected} onSignOut={onSignOut}>
          <CurrentPage />
        </Frame>
      )}
    </StoreContext.Provider>
  );
}

export function App(): JSX.Element | null {
  const { pathname, hash } = useLocation();
  const { data: session, error } = useQuery<Session>("/session", "session", "users");
  const token = new URLSearchParams(hash.slice(1)).get("token");
  const [signingOut, setSigningOut] = useState(false);

  // The pages are removed first, or their queries would go on reading without a session.
  async function signOut(): Promise<void> {
    setSigningOut(true);
    try {
      await request("DELETE", "/session");
      location.assign("/");
    } catch (cause) {
      setSigningOut(false);
      throw cause;
    }
  }

  if (signingOut) return null;
  if (!session) return <Starting error={error} />;
  if (token && (pathname !== "/setup" || !session.setup_needed)) return <LinkSignIn token={token} />;
  if (token || (!session.user && session.setup_needed)) return <FirstAdministrator token={token} />;
  return session.user ? <SignedIn user={session.user} onSignOut={signOut} /> : <SignIn />;
}
