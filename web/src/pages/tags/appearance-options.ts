import { type List, MAX_PAGE_SIZE } from "../../api/client";
import type { TemplateSummary } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { SPECIAL_TEMPLATES } from "../../components/special-templates";
import type { Option } from "../../ui/fields";

export const ROTATIONS: Option[] = [
  ["0", "Landscape"],
  ["180", "Landscape, upside down"],
  ["90", "Portrait (90°)"],
  ["270", "Portrait (270°)"],
];

/** The templates that a tag can be given. */
export function useTemplateOptions(): Option[] {
  const templates =
    useQuery<List<TemplateSummary>>(`/templates?limit=${MAX_PAGE_SIZE}`, "templates").data?.items ?? [];
  return templates.filter(({ name }) => !SPECIAL_TEMPLATES.includes(name)).map(({ name }) => [name, name]);
}
