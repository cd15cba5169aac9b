import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { waitFor } from "../e2e/support/gateway.js";
import { differingPixels } from "../e2e/support/sim.js";
import { BrowserShop, OAT_MILK, RYE_BREAD } from "./support/shop.js";

let shop: BrowserShop;
let milkTag: string;
let breadTag: string;
let spareTag: string;
before(async () => {
  shop = await BrowserShop.stocked({ tags: { "bwr-2in9": 3 } });
  [milkTag, breadTag, spareTag] = shop.tags;
  await Promise.all([shop.link(milkTag, OAT_MILK.sku), shop.link(breadTag, RYE_BREAD.sku)]);
});
after(() => shop.close());

/** The pixels that the page itself shows, not those that asking the gateway again would give. */
async function pixelsOf(picture: Locator): Promise<Buffer> {
  const url = await picture.evaluate(async (image: HTMLImageElement) => {
    await image.decode().catch(() => {});
    const canvas = document.createElement("canvas");
    Object.assign(canvas, { width: image.naturalWidth || 1, height: image.naturalHeight || 1 });
    canvas.getContext("2d")?.drawImage(image, 0, 0);
    return canvas.toDataURL();
  });
  return Buffer.from(url.split(",")[1], "base64");
}

async function waitForPicture(picture: Locator, wanted: Buffer): Promise<void> {
  await waitFor(`the picture ${picture}`, async () => differingPixels(await pixelsOf(picture), wanted) === 0);
}

test("the overview leads to a held label, whose page says why and shows both pictures", async (t) => {
  const ada = await shop.admin(t, "/overview");
  await ada.sees("Every shelf is right");
  const oldGlass = await shop.sim.glass(milkTag);

  await shop.sim.patch(milkTag, { temperature_c: -8 });
  await shop.api.post("/prices", [{ sku: OAT_MILK.sku, price: "1.89" }]);
  await ada.sees("1 label needs attention");
  await ada.sees("0 of 1 label", ada.card("Updates"));
  assert.equal(await ada.page.getByRole("progressbar").getAttribute("value"), "0");
  await ada.assertAccessible();

  await ada.follow(/^Held 1/);
  await ada.sees("1 tag");
  await ada.follow(/Oat milk/);
  await ada.sees((await shop.api.get(`/tags/${milkTag}`)).detail);
  await ada.sees("-8 °C", ada.card("Last report"));
  await waitForPicture(ada.card("Wanted").getByRole("img"), await shop.sim.label(milkTag));
  await waitForPicture(ada.card("Confirmed").getByRole("img"), oldGlass);
  await ada.assertAccessible();

  await shop.sim.patch(milkTag, { temperature_c: 20 });
  await ada.sees("Shown");
  await shop.sim.assertShelfIsRight([milkTag]);
  await waitForPicture(ada.card("Confirmed").getByRole("img"), await shop.sim.glass(milkTag));
});

test("the wall pictures the glass, and beside it the label that it should show", async (t) => {
  const ada = await shop.admin(t, `/tags?sku=${OAT_MILK.sku}`);
  const glass = ada.page.getByAltText(`Glass of tag ${milkTag}`);
  const wanted = ada.page.getByRole("figure", { name: "Should show" });
  const oldGlass = await shop.sim.glass(milkTag);
  await waitForPicture(glass, oldGlass);
  assert.equal(await ada.page.getByRole("figure").count(), 0);

  await shop.sim.patch(milkTag, { temperature_c: -8 });
  await shop.api.post("/prices", [{ sku: OAT_MILK.sku, price: "1.99" }]);
  await ada.sees("Held", ada.page.getByRole("list", { name: "Tags" }));
  const label = await shop.sim.label(milkTag);
  assert.notEqual(differingPixels(label, oldGlass), 0);
  await waitForPicture(wanted.getByRole("img"), label);
  await waitForPicture(glass, oldGlass);
  await ada.assertAccessible();

  await shop.sim.patch(milkTag, { temperature_c: 20 });
  await waitForPicture(glass, label);
  await ada.page.getByRole("figure").waitFor({ state: "detached" });
});

test("a tag is given a location on its page, and is found by it", async (t) => {
  await shop.api.patch(`/tags/${breadTag}`, { location: "Aisle 40" });
  const ada = await shop.admin(t, `/tags/${milkTag}`);
  await ada.press("Set location");
  await ada.fill({ Location: " Aisle 4, bay 2 " });
  await ada.confirm("Save");
  await ada.sees("Aisle 4, bay 2");

  await ada.follow("Tags");
  await ada.sees("3 tags");
  await ada.fill({ "Filter by location": "aisle 4" });
  await ada.page.keyboard.press("Enter");
  await ada.sees("1 tag");
  await ada.follow(/Oat milk Aisle 4, bay 2/);

  await ada.press("Change location");
  await ada.fill({ Location: "" });
  await ada.confirm("Save");
  assert.equal((await shop.api.get(`/tags/${milkTag}`)).location, null);
});

test("a tag is located, refreshed and replaced from its page", async (t) => {
  const ada = await shop.admin(t, `/tags/${breadTag}`);
  await ada.press("Locate");
  const { refreshes } = await shop.sim.waitForTag(breadTag, (tag) => tag.led);
  await ada.press("Refresh");
  await shop.sim.waitForTag(breadTag, (tag) => tag.refreshes > refreshes);
  await shop.waitForState(breadTag, "shown");
  const breadGlass = await shop.sim.glass(breadTag);

  await ada.press("Replace");
  await ada.page.keyboard.type(`${milkTag}\n`);
  await ada.sees("That tag shows Oat milk. Unlink it first.");
  await ada.fill({ "The new tag's id": spareTag });
  await ada.confirm("Replace");
  await ada.sees(`Tag ${spareTag}`);
  await ada.sees("Shown");
  assert.equal(differingPixels(await shop.sim.glass(spareTag), breadGlass), 0);
  assert.equal((await shop.api.get(`/tags/${breadTag}`)).sku, null);
});

test("bulk actions reach the selected tags and no others", async (t) => {
  const ada = await shop.admin(t, "/tags?view=table");
  const rotations = () =>
    Promise.all(shop.tags.map(async (id) => (await shop.api.get(`/tags/${id}`)).rotation));
  await ada.field(`Select tag ${milkTag}`).check();
  await ada.field(`Select tag ${spareTag}`).check();
  await ada.assertAccessible();
  await ada.press("Appearance");
  await ada.fill({ Orientation: "180" });
  await ada.confirm("Change");
  assert.deepEqual(await rotations(), [180, 0, 180]);

  await ada.press("Select all 3");
  await ada.sees("3 selected");
  await ada.fill({ "Search by tag, product or SKU": "oat" });
  await ada.sees("1 tag");
  await ada.field("Select every tag on this page").check();
  await ada.press("Unlink");
  await ada.sees("Unlink 1 tag?");
  await ada.confirm("Unlink");
  await ada.sees("No tag matches");
  assert.equal((await shop.api.get(`/tags/${spareTag}`)).sku, RYE_BREAD.sku);
});

test("tags are enrolled by hand and from a file", async (t) => {
  const ada = await shop.admin(t, "/tags?q=00000000000000a");
  const key = "0f".repeat(16);
  await ada.press("Enrol tags");
  await ada.fill({ "Tag id": "00000000000000A1", Key: key, Panel: "hink-e042a90" });
  await ada.confirm("Enrol");
  await ada.sees("1 tag");
  await ada.sees("Nothing confirmed yet");

  await ada.press("Enrol tags");
  await ada.press("From a file");
  await ada.chooseFile(
    "Choose a file",
    "tags.csv",
    `id,panel,key,sku\n00000000000000a2,bwr-2in13,${key},1001\n`,
  );
  await ada.confirm("Enrol");
  await ada.seesToast("1 tag enrolled, 0 changed");
  await ada.sees("2 tags");
  await ada.sees("Oat milk");
});

test("a page outlasts a restart of the gateway, and is live again afterwards", async (t) => {
  const ada = await shop.admin(t, "/products");
  ada.expectOutage();
  const warning = ada.page.getByText("The gateway is out of reach");
  await shop.gateway.kill();
  await warning.waitFor();
  await ada.sees("€2.49", ada.row("Rye bread"));

  await ada.press(/^Change the price of Rye bread/);
  await ada.page.keyboard.type("2.59\n");
  await ada.sees("The gateway cannot be reached.");

  await shop.gateway.start();
  await shop.api.post("/prices", [{ sku: OAT_MILK.sku, price: "2.05" }]);
  await ada.sees("€2.05", ada.row("Oat milk"));
  await warning.waitFor({ state: "detached" });

  await ada.press("Save price");
  await ada.sees("€2.59", ada.row("Rye bread"));
  await ada.sees("Shown", ada.row("Rye bread"));
  await shop.sim.assertShelfIsRight([spareTag]);
});
