import type { JSX } from "preact";
import "./icon.css";

/** Outlines on a 24-unit grid. */
const OUTLINES = {
  overview: "M4 4h7v9H4zM15 4h5v5h-5zM15 13h5v7h-5zM4 17h7v3H4z",
  list: "M3.5 6l1.7 1.7L8.5 4.5M3.5 13l1.7 1.7 3.3-3.2M4 18h3.5v3H4zM12 6.5h8.5M12 13.5h8.5M12 19.5h8.5",
  place: "M12 21c-4-4-6.5-7.2-6.5-11a6.5 6.5 0 0113 0c0 3.8-2.5 7-6.5 11zM12 8a2 2 0 100 4 2 2 0 000-4z",
  print: "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z",
  product: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  tag: "M5 6h14a2 2 0 012 2v8a2 2 0 01-2 2H5a2 2 0 01-2-2V8a2 2 0 012-2zM7 10h6M13 14h4",
  scan: "M3 8V5h4M21 8V5h-4M3 16v3h4M21 16v3h-4M8 9v6M11 9v6M13.5 9v6M16.5 9v6",
  upload: "M12 15V4M7.5 8.5L12 4l4.5 4.5M4 15v4a1 1 0 001 1h14a1 1 0 001-1v-4",
  download: "M12 4v11M7.5 10.5L12 15l4.5-4.5M4 15v4a1 1 0 001 1h14a1 1 0 001-1v-4",
  template: "M4 4h16v16H4zM4 10h16M11 10v10",
  settings: "M4 7h9M19 7h1M4 17h1M11 17h9M16 4a3 3 0 100 6 3 3 0 000-6zM8 14a3 3 0 100 6 3 3 0 000-6z",
  menu: "M4 7h16M4 12h16M4 17h16",
  search: "M11 4a7 7 0 100 14 7 7 0 000-14zM16 16l4.5 4.5",
  check: "M5 12.5l4.5 4.5L19 7.5",
  close: "M6 6l12 12M18 6L6 18",
  plus: "M12 5v14M5 12h14",
  left: "M14.5 6l-6 6 6 6",
  right: "M9.5 6l6 6-6 6",
  up: "M6 14.5l6-6 6 6",
  down: "M6 9.5l6 6 6-6",
  edit: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  alert: "M12 4l9.5 16h-19zM12 10v4.5M12 17.3v.2",
  info: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 11v5.5M12 7.7v.2",
  clock: "M12 3a9 9 0 100 18 9 9 0 000-18zM12 7v5l3.5 2",
  refresh: "M20 5v5h-5M19.5 10A8 8 0 1019 16",
  light: "M9.5 20.5h5M9.5 17v-1.5a6 6 0 115 0V17z",
  swap: "M4 8h15M15.5 4.5L19 8l-3.5 3.5M20 16H5M8.5 12.5L5 16l3.5 3.5",
  battery: "M3 8h16v8H3zM21.5 11v2M6 11v2",
  radio: "M3 10a13 13 0 0118 0M6.2 13.3a8.5 8.5 0 0111.6 0M9.4 16.5a4 4 0 015.2 0M12 19.5v.2",
  camera: "M3 8h4.5L9 5.5h6L16.5 8H21v11H3zM12 10a3.2 3.2 0 100 6.4 3.2 3.2 0 000-6.4z",
  user: "M12 4a4 4 0 100 8 4 4 0 000-8zM4.5 20.5c1-6.5 14-6.5 15 0",
  key: "M8 11a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM11.3 12.3L20 3.6M16.5 7l3 3",
  leave: "M10 4H4v16h6M9 12h11M16 8l4 4-4 4",
  undo: "M8.5 5L4 9.5 8.5 14M4 9.5h10.5a5 5 0 010 10H10",
  redo: "M15.5 5L20 9.5 15.5 14M20 9.5H9.5a5 5 0 000 10H14",
  percent: "M18.5 5.5l-13 13M7.5 5a2.5 2.5 0 100 5 2.5 2.5 0 000-5zM16.5 14a2.5 2.5 0 100 5 2.5 2.5 0 000-5z",
  file: "M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6",
  chip: "M7 7h10v10H7zM10 3v4M14 3v4M10 17v4M14 17v4M3 10h4M3 14h4M17 10h4M17 14h4",
  send: "M21 3L3 10.5l7.5 3 3 7.5zM21 3L10.5 13.5",
  archive: "M3 5h18v4H3zM5 9v10h14V9M10 13h4",
} as const;

export type IconName = keyof typeof OUTLINES;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={OUTLINES[name]} />
    </svg>
  );
}
