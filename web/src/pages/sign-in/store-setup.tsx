import type { JSX } from "preact";
import { StoreForm } from "../../components/store-form";
import { navigate } from "../../router/location";
import { useStore } from "../../shell/store";
import { SignInFrame } from "./sign-in-frame";

export function StoreSetup(): JSX.Element {
  const { settings } = useStore();
  return (
    <SignInFrame
      title="Set up your store"
      hint="Step 2 of 2: say how prices and times are written on labels."
    >
      <StoreForm
        action="Finish"
        guessTimeZone={settings.time_zone === "UTC"}
        onSaved={() => navigate("/", { replace: true })}
      />
    </SignInFrame>
  );
}
