// What templates, barcodes and pictures come to on the simulated glass.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { temporaryFolder, waitFor } from "./support/gateway.js";
import { colourAt, paintedPng, templateOf } from "./support/pictures.js";
import { type LinkedTag, Shop } from "./support/shop.js";
import { allPanels, differingPixels } from "./support/sim.js";

let shop: Shop;
before(async () => {
  shop = await Shop.open({ tags: Object.fromEntries(allPanels.map((panel) => [panel, 1])) });
});
after(() => shop.close());

function tagWithPanel(panel: string): LinkedTag {
  return shop.linkedTags.find((tag) => tag.panel === panel) as LinkedTag;
}

/** Each code that the reader finds, as "TYPE:DATA". */
async function scan({ id }: LinkedTag, reader: "zbar" | "dmtx"): Promise<string[]> {
  const file = join(temporaryFolder(), "glass.png");
  writeFileSync(file, await shop.sim.glass(id));
  const { stdout, error } =
    reader === "zbar"
      ? spawnSync("zbarimg", ["--quiet", "--nodbus", "-Supca.enable", "-Supce.enable", file])
      : spawnSync("dmtxread", ["--newline", "--stop-after=1", file]);
  assert.ifError(error);
  const lines = stdout.toString().split("\n").filter(Boolean);
  return lines.map((line) => (reader === "zbar" ? line : `DataMatrix:${line}`));
}

test("the built-in label's barcode is read back on every panel", async () => {
  const gtin = "2001234567893";
  for (const { sku } of shop.linkedTags) await shop.api.patch(`/products/${sku}`, { gtins: [gtin] });
  await shop.assertShown();
  for (const tag of shop.linkedTags) {
    if (tag.panel === "hink-e0154a139") assert.deepEqual(await scan(tag, "dmtx"), [`DataMatrix:${gtin}`]);
    else assert.deepEqual(await scan(tag, "zbar"), [`EAN-13:${gtin}`], tag.panel);
  }
});

// With the width in pixels that each needs at two pixels a module, quiet zones included.
const codes = [
  ["ean13", "EAN-13", "2001234567893", 226],
  ["ean8", "EAN-8", "20012342", 162],
  ["upca", "UPC-A", "412345678903", 226],
  ["upce", "UPC-E", "04252614", 134],
  ["code128", "CODE-128", "40417", 176],
  ["qr", "QR-Code", "https://shop.example/7", 66],
  ["datamatrix", "DataMatrix", "2001234567893", 32],
] as const;

for (const [symbology, type, text, needs] of codes) {
  test(`saving a template puts ${type} on each panel where it fits, and a square code elsewhere`, async () => {
    const code = { type: "barcode", x: 0, y: 0, width: 296, height: 90, symbology, text };
    const price = { type: "price", x: 0, y: 96, width: 296, height: 32 };
    const saved = await shop.api.put("/templates/default", templateOf(code, price));
    assert.equal((await shop.done(saved.update)).total, allPanels.length);
    await shop.sim.assertShelfIsRight();
    const panels = await shop.api.list("/panels");
    for (const tag of shop.linkedTags) {
      const fits = panels.find(({ id }) => id === tag.panel).width >= needs;
      const read = await scan(tag, symbology === "datamatrix" ? "dmtx" : "zbar");
      assert.deepEqual(read, [`${fits ? type : "QR-Code"}:${text}`], tag.panel);
    }
  });
}

test("a template and its assets redraw only the tags that use them", async () => {
  const { api } = shop;
  const [user, bystander] = [tagWithPanel("bwr-2in9"), tagWithPanel("bwr-2in66")];
  const logo = { type: "picture", x: 0, y: 0, width: 40, height: 40, asset: "logo" };
  await api.put(
    "/assets/logo",
    paintedPng(8, 8, () => 0),
  );
  await api.put("/templates/own", templateOf(logo, { type: "price", x: 100, y: 30, width: 190, height: 90 }));
  await shop.done((await api.patch(`/tags/${user.id}`, { template: "own" })).update);
  await api.refuses(409, /1 tag uses/, "DELETE", "/templates/own");
  await api.refuses(422, /template/, "PATCH", `/tags/${user.id}`, { template: "no-price" });

  const refreshes = await shop.refreshes(bystander);
  const { update } = await api.put(
    "/assets/logo",
    paintedPng(8, 8, () => 0xff0000),
  );
  assert.equal((await shop.done(update)).total, 1);
  assert.equal(colourAt(await shop.sim.glass(user.id), 20, 20), 0xff0000);
  assert.equal(await shop.refreshes(bystander), refreshes);
});

test("a price that cannot fit is a fault, and the old price leaves the glass", async () => {
  const tag = tagWithPanel("bwr-2in13");
  await shop.api.put(
    "/templates/rigid",
    templateOf({ type: "price", x: 100, y: 30, width: 190, height: 90, min_size: 80 }),
  );
  await shop.done((await shop.api.patch(`/tags/${tag.id}`, { template: "rigid" })).update);
  const update = await shop.setPrice(tag, "123456.00");
  await shop.until(tag, { state: "fault" });
  const noPrice = await shop.api.get(`/preview.png?panel=${tag.panel}&sku=${tag.sku}&look=no-price`);
  await waitFor(
    "the price to leave the glass",
    async () => differingPixels(await shop.sim.glass(tag.id), noPrice) === 0,
  );
  assert.equal(await shop.isDone(update), false);
  await shop.done(await shop.setPrice(tag, "2.00"));
  await shop.assertShown([tag]);
});

test("an unlinked tag shows its id, or a picture that its flash can hold", async () => {
  const { api } = shop;
  const tag = tagWithPanel("epd-7in3-g");
  const path = `/tags/${tag.id}/picture`;
  const flag = paintedPng(400, 240, (x) => (x < 200 ? 0xff0000 : 0xffff00));
  await api.refuses(409, /unlink it first/, "PUT", path, flag);
  await shop.done((await api.patch(`/tags/${tag.id}`, { sku: null })).update);
  assert.ok((await scan(tag, "zbar")).includes(`QR-Code:${tag.id}`));

  const plain = await api.put(path, flag);
  assert.deepEqual(plain.warnings, []);
  await shop.done(plain.update);
  const glass = await shop.sim.glass(tag.id);
  assert.deepEqual([colourAt(glass, 100, 240), colourAt(glass, 700, 240)], [0xff0000, 0xffff00]);

  const noise = (x: number, y: number) => createHash("md5").update(`${x},${y}`).digest().readUIntBE(0, 3);
  await api.refuses(422, /too large for the tag's flash/, "PUT", path, paintedPng(200, 120, noise));
  assert.equal(differingPixels(await shop.sim.label(tag.id), glass), 0);

  const shaded = await api.put(
    path,
    paintedPng(8, 8, () => 0x808080),
  );
  assert.deepEqual(
    shaded.warnings.map(({ code }: any) => code),
    ["heavy_dithering"],
  );
  await shop.done((await api.delete(path)).update);
  assert.ok((await scan(tag, "zbar")).includes(`QR-Code:${tag.id}`));
});
