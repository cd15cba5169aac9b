import type { Look } from "../api/schemas";

/** Built-in templates that the gateway picks by itself. Each is drawn for the look of the same name. */
export const SPECIAL_TEMPLATES: string[] = ["unlinked", "no-price"] satisfies Look[];
