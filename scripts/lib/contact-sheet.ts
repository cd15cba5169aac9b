// contact-sheet.ts INKRAIL PRODUCTS.csv OUT.png: draws shelves of labels from `inkrail render`, unscaled.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { PNG } from "pngjs";

const [inkrail, productsFile, output] = process.argv.slice(2);

/** Each label is "PANEL SKU", and then any more flags. */
const shelves = [
  ["epd-7in3-g 1005", "epd-7in5-hd 1007"],
  ["hink-e042a90 1001", "bwr-4in2 1008", "bwr-4in2 1003", "hink-e042a90 1009"],
  [
    "bwr-2in66 1004",
    "bwr-2in66 1002",
    "hink-e0154a139 1006",
    "hink-e0154a139 1012",
    "hink-e0154a139 1013",
    "hink-e0154a139 1010",
    "hink-e0154a139 1010 --look unlinked",
  ],
  ["bwr-2in9 1022", "bwr-2in9 1024", "bwr-2in9 1021", "bwr-2in13 1017", "bwr-2in13 1020"],
  [
    "bwr-4in2 1001 --look card-price",
    "hink-e042a90 1004 --look multi-buy",
    "bwr-2in66 1020 --look card-price",
    "bwr-2in13 1022 --look anchor-price",
    "hink-e0154a139 1010 --look multi-buy",
  ],
];

// In pixels: the housing around each label, and the space between shelves.
const frame = 8;
const margin = 28;
// Colours, as 0xRRGGBB.
const wall = 0xdfe3e8;
const housing = 0xf4f5f7;
const shadow = 0xaab1ba;

function readProducts(): Record<string, string>[] {
  const cells = (line: string) =>
    line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((cell) => cell.replaceAll('"', ""));
  const [header, ...rows] = readFileSync(productsFile, "utf8").trim().split("\n").map(cells);
  return rows.map((row) =>
    Object.fromEntries(header.map((name, at) => [name, row[at]]).filter(([, value]) => value)),
  );
}

const products = readProducts();

function render(label: string): PNG {
  const [panel, sku, ...more] = label.split(" ");
  const { gtin, "fields.origin": origin, ...members } = products.find((row) => row.sku === sku) ?? {};
  const product = {
    ...members,
    gtins: gtin ? [gtin] : [],
    fields: { origin },
    sale_ends: members.sale_price && "2030-06-17T00:00:00Z",
  };
  const flags = [
    "--panel",
    panel,
    "--at",
    "2030-06-10T12:00:00Z",
    "--locale",
    "en-IE",
    "--product",
    "-",
    "--output",
    "-",
  ];
  return PNG.sync.read(
    execFileSync(inkrail, ["render", ...flags, ...more], { input: JSON.stringify(product) }),
  );
}

function fill(sheet: PNG, x: number, y: number, width: number, height: number, colour: number): void {
  for (let row = y; row < y + height; row++) {
    for (let at = row * sheet.width + x, end = at + width; at < end; at++) {
      sheet.data.writeUInt32BE(colour * 256 + 255, at * 4);
    }
  }
}

function drawTag(sheet: PNG, label: PNG, x: number, y: number): void {
  const [width, height] = [label.width + 2 * frame, label.height + 2 * frame];
  fill(sheet, x - 1, y - 1, width + 2, height + 4, shadow);
  fill(sheet, x, y, width, height, housing);
  PNG.bitblt(label, sheet, 0, 0, label.width, label.height, x + frame, y + frame);
}

const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);
const rows = shelves.map((shelf) => shelf.map(render));
const widths = rows.map((row) => sum(row.map((label) => label.width + 2 * frame)));
const heights = rows.map((row) => Math.max(...row.map((label) => label.height + 2 * frame)));
const sheet = new PNG({
  width: Math.max(...widths) + 3 * margin,
  height: sum(heights) + (rows.length + 1) * margin,
});
fill(sheet, 0, 0, sheet.width, sheet.height, wall);

let bottom = 0;
for (const [index, row] of rows.entries()) {
  const gap = (sheet.width - 2 * margin - widths[index]) / (row.length - 1);
  let x = margin;
  bottom += margin + heights[index];
  for (const label of row) {
    drawTag(sheet, label, Math.round(x), bottom - label.height - 2 * frame);
    x += label.width + 2 * frame + gap;
  }
}
writeFileSync(output, PNG.sync.write(sheet, { colorType: 2 }));
