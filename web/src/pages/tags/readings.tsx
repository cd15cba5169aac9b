import type { JSX } from "preact";
import type { Tag } from "../../api/schemas";
import { Icon } from "../../ui/icon";

// Rough bands, not measured in a store. Below FAIR_DBM a tag is within about 10 dB of its radio's limit.
const STRONG_DBM = -65;
const FAIR_DBM = -82;

export function Battery({ tag }: { tag: Tag }): JSX.Element {
  if (tag.battery_mv === null) return <>–</>;
  const volts = `${(tag.battery_mv / 1000).toFixed(2)} V`;
  return tag.battery_low ? (
    <strong class="warn toned nowrap">Low, {volts}</strong>
  ) : (
    <span class="nowrap">{volts}</span>
  );
}

export function LowBatteryMark(): JSX.Element {
  return (
    <span class="row warn toned" title="Low battery">
      <Icon name="battery" />
      <span class="visually-hidden">Low battery</span>
    </span>
  );
}

export function signalWord(rssi: number | null): string {
  if (rssi === null) return "–";
  if (rssi >= STRONG_DBM) return "Strong";
  return rssi >= FAIR_DBM ? "Fair" : "Weak";
}
