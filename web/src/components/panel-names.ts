import type { Panel } from "../api/schemas";
import { useStore } from "../shell/store";
import type { Option } from "../ui/fields";

/** `4.2″ red, 400 × 300`: size and colours come first, because staff can see those on a tag. */
function panelName(panel: Panel): string {
  const inches = (Math.hypot(panel.width, panel.height) / panel.dpi).toFixed(1);
  const colours = panel.inks.filter((ink) => ink !== "white" && ink !== "black");
  return `${inches}″ ${colours.join(" and ") || "black"}, ${panel.width} × ${panel.height}`;
}

export function panelOptions(panels: Panel[]): Option[] {
  return [...panels]
    .sort((a, b) => a.width * a.height - b.width * b.height)
    .map((panel) => [panel.id, panelName(panel)]);
}

export function usePanelName(): (id: string) => string {
  const { panels } = useStore();
  return (id) => {
    const panel = panels.find((candidate) => candidate.id === id);
    return panel ? panelName(panel) : id;
  };
}
