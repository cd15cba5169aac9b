/** The kinds of element and their members, as docs/templates.md gives them. */
import type { ElementType, TemplateElement } from "../../api/schemas";
import { capitalised } from "../../format/words";
import type { Option } from "../../ui/fields";
import { type Size, fitted } from "./geometry";

/** One field of the inspector. Its default (the first option, `byDefault`, an empty number) is not saved. */
export type Member = { name: string; label: string } & (
  | { input: "number"; placeholder: string }
  | { input: "choice"; options: Option[]; numeric?: boolean }
  | { input: "flag"; byDefault: boolean }
  | { input: "text"; placeholder?: string }
  | { input: "asset" }
);

function choice(name: string, label: string, usual: string, ...others: (string | Option)[]): Member {
  const options = others.map(
    (other): Option => (typeof other === "string" ? [other, capitalised(other)] : other),
  );
  return { name, label, input: "choice", options: [["", usual], ...options] };
}

function pixels(name: string, label: string, placeholder: string): Member {
  return { name, label, input: "number", placeholder };
}

function flag(name: string, label: string, byDefault = false): Member {
  return { name, label, input: "flag", byDefault };
}

const INK = choice("ink", "Ink", "Black", "white", "red", "yellow");
const STRIKE = flag("strike", "Struck out");
const YIELDS = flag("yields", "Make room for earlier texts");
const CODE: Member = { name: "text", label: "Content", input: "text", placeholder: "{code}" };
const PLACEMENT: Member[] = [
  choice("align", "Align", "As usual", "left", ["center", "Centre"], "right", "start", "end"),
  choice("valign", "Vertically", "As usual", "top", "middle", "bottom"),
  {
    name: "rotation",
    label: "Turn",
    input: "choice",
    numeric: true,
    options: [
      ["", "0°"],
      ["90", "90°"],
      ["180", "180°"],
      ["270", "270°"],
    ],
  },
];

interface ElementKind {
  name: string;
  members: Member[];
  /** A new element's size, as fractions of the layout's, and its other members. */
  start: Size & Partial<TemplateElement>;
}

export const ELEMENT_KINDS: Record<ElementType, ElementKind> = {
  text: {
    name: "Text",
    start: { width: 0.4, height: 0.18, text: "Your text" },
    members: [
      { name: "text", label: "Text", input: "text" },
      pixels("size", "Size", "16"),
      pixels("min_size", "Shrinks to", "No less"),
      pixels("lines", "Lines", "As fit"),
      choice("weight", "Weight", "Regular", "medium", "bold", "black"),
      INK,
      ...PLACEMENT,
      STRIKE,
      flag("follows", "Move up if the text before leaves room"),
      YIELDS,
    ],
  },
  price: {
    name: "Price",
    start: { width: 0.45, height: 0.35 },
    members: [
      choice(
        "value",
        "Shows",
        "Price",
        ["prior_price", "Prior price"],
        ["unit_price", "Unit price"],
        ["card_price", "Card price"],
      ),
      choice("cents", "Cents", "Raised", "level"),
      pixels("size", "Size", "As fits"),
      pixels("min_size", "Shrinks to", "12"),
      choice("weight", "Weight", "Bold", "regular", "medium", "black"),
      INK,
      ...PLACEMENT,
      STRIKE,
      YIELDS,
    ],
  },
  barcode: {
    name: "Barcode",
    start: { width: 0.8, height: 0.2 },
    members: [
      CODE,
      choice(
        "symbology",
        "Kind",
        "Automatic",
        ["ean13", "EAN-13"],
        ["ean8", "EAN-8"],
        ["upca", "UPC-A"],
        ["upce", "UPC-E"],
        ["code128", "Code 128"],
        ["qr", "QR"],
        ["datamatrix", "Data Matrix"],
      ),
      ...PLACEMENT,
      flag("digits", "Print the number"),
    ],
  },
  qr: { name: "QR code", start: { width: 0.3, height: 0.5 }, members: [CODE, ...PLACEMENT] },
  picture: {
    name: "Picture",
    start: { width: 0.3, height: 0.4 },
    members: [
      { name: "asset", label: "Picture", input: "asset" },
      choice("fit", "Fit", "Whole picture", ["cover", "Fill the box"]),
      ...PLACEMENT,
      flag("dither", "Dither shades", true),
    ],
  },
  box: {
    name: "Box",
    start: { width: 0.3, height: 0.25, border: 1 },
    members: [INK, pixels("border", "Border", "Filled"), pixels("radius", "Corners", "0"), YIELDS],
  },
  line: {
    name: "Line",
    start: { width: 0.5, height: 0.04 },
    members: [INK, pixels("thickness", "Thickness", "1"), choice("slope", "Slope", "None", "up", "down")],
  },
};

export function newElement(type: ElementType, layout: Size): TemplateElement {
  const { start } = ELEMENT_KINDS[type];
  const size = { width: start.width * layout.width, height: start.height * layout.height };
  // It starts near the left edge, a third of the way down, where every kind fits.
  return { type, ...start, ...fitted({ x: layout.width / 20, y: layout.height / 3, ...size }, layout) };
}

/** The words that name an element in lists, such as "Text" and "{name}". */
export function describe({ type, id, text, asset, value }: TemplateElement): {
  kind: string;
  content: string;
} {
  return { kind: ELEMENT_KINDS[type].name, content: String(text ?? asset ?? value ?? id ?? "") };
}
