import type { List } from "../../api/client";
import type { TemplateSummary } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { SPECIAL_TEMPLATES } from "../../parts/special-templates";
import type { Option } from "../../ui/fields";

export const ROTATIONS: Option[] = [
  ["0", "Landscape"],
  ["180", "Landscape, upside down"],
  ["90", "Portrait (90°)"],
  ["270", "Portrait (270°)"],
];

/** The templates that a tag can be given. */
export function useTemplateOptions(): Option[] {
  const templates = useQuery<List<TemplateSummary>>("/templates?limit=1000", "templates").data?.items ?? [];
  return templates.filter(({ name }) => !SPECIAL_TEMPLATES.includes(name)).map(({ name }) => [name, name]);
}
