import type { PricingRules } from "../api/schemas";
import type { Option } from "../ui/fields";

/** Browsers have no list of locales. One that is missing here can be set through the API. */
const LOCALES =
  `ar-AE ar-EG ar-KW ar-SA bg-BG bs-BA ca-ES cs-CZ da-DK de-AT de-CH de-DE el-GR en-AU en-CA en-GB
  en-IE en-IN en-NZ en-SG en-US en-ZA es-AR es-CL es-CO es-ES es-MX et-EE fi-FI fr-BE fr-CA fr-CH fr-FR he-IL
  hi-IN hr-HR hu-HU id-ID is-IS it-CH it-IT ja-JP ko-KR lt-LT lv-LV ms-MY nb-NO nl-BE nl-NL pl-PL pt-BR pt-PT
  ro-RO ru-RU sk-SK sl-SI sr-RS sv-SE th-TH tr-TR uk-UA vi-VN zh-CN zh-HK zh-TW`.split(/\s+/);

export const PRICING_RULES: Option<PricingRules>[] = [
  ["eu", "European Union"],
  ["uk", "United Kingdom"],
  ["us", "United States"],
  ["au", "Australia"],
  ["none", "None"],
];

function choices(known: string[], current: string, text: (value: string) => string): Option[] {
  return [...new Set([...known, current])]
    .map((value): Option => [value, text(value)])
    .sort(([, a], [, b]) => a.localeCompare(b, "en"));
}

export function currencies(current: string): Option[] {
  const names = new Intl.DisplayNames("en", { type: "currency" });
  // Withdrawn currencies have their years in their names, as in "Turkish Lira (1922–2005)".
  const known = Intl.supportedValuesOf("currency").filter((code) => !/\(\d{4}/.test(names.of(code) ?? ""));
  return choices(known, current, (code) => `${code} – ${names.of(code)}`);
}

export function locales(current: string): Option[] {
  const names = new Intl.DisplayNames("en", { type: "language", languageDisplay: "standard" });
  return choices(LOCALES, current, (locale) => names.of(locale) ?? locale);
}

export function timeZones(current: string): Option[] {
  return choices([...Intl.supportedValuesOf("timeZone"), "UTC"], current, (zone) =>
    zone.replaceAll("_", " "),
  );
}
