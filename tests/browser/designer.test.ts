import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { PNG } from "pngjs";
import { waitFor } from "../e2e/support/gateway.js";
import { differingPixels } from "../e2e/support/sim.js";
import type { Visitor } from "./support/browser.js";
import { BrowserShop, OAT_MILK } from "./support/shop.js";

const NAME = { type: "text", x: 10, y: 10, width: 150, height: 30, text: "{name}" };
const PRICE = { type: "price", x: 150, y: 60, width: 130, height: 50 };
const PLAIN = { layouts: [{ width: 296, height: 128, elements: [NAME, PRICE] }] };

let shop: BrowserShop;
before(async () => {
  shop = await BrowserShop.stocked({ tags: { "bwr-2in9": 1 } });
});
after(() => shop.close());

function onCanvas(visitor: Visitor, name: string): Locator {
  return visitor.page.locator(".canvas").getByRole("button", { name });
}

/** Drags something's middle by so many of the label's pixels. */
async function drag({ page }: Visitor, what: Locator, dx: number, dy: number): Promise<void> {
  await what.hover();
  const [canvas, box] = [await page.locator(".canvas").boundingBox(), await what.boundingBox()];
  assert.ok(canvas && box);
  const zoom = canvas.width / 296;
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + dx * zoom, box.y + box.height / 2 + dy * zoom, { steps: 4 });
  await page.mouse.up();
}

async function assertBox(visitor: Visitor, expected: number[]): Promise<void> {
  const fields = ["Left", "Top", "Width", "Height"].map((label) => visitor.field(label).inputValue());
  assert.deepEqual((await Promise.all(fields)).map(Number), expected);
}

async function previewOf({ page }: Visitor): Promise<Buffer> {
  const source = await page.getByRole("img", { name: "Preview of the label" }).getAttribute("src");
  return Buffer.from(source?.split(",")[1] ?? "", "base64");
}

test("an edited template reaches the glass exactly as previewed", async (t) => {
  const [tag] = shop.tags;
  await shop.api.put("/templates/plain", PLAIN);
  await shop.api.patch(`/tags/${tag}`, { template: "plain" });
  await shop.link(tag, OAT_MILK.sku);
  const glassBefore = await shop.sim.glass(tag);

  const ada = await shop.admin(t, "/templates");
  await ada.follow(/^plain/);
  await ada.press("Product");
  await ada.press(/^Oat milk/);

  await drag(ada, onCanvas(ada, "Text {name}"), 20, 8);
  await assertBox(ada, [30, 18, 150, 30]);
  await drag(ada, ada.page.locator("[data-handle=se]"), 50, -4);
  await assertBox(ada, [30, 18, 200, 26]);
  for (const key of ["ArrowLeft", "Shift+ArrowUp", "Alt+ArrowDown"]) await ada.page.keyboard.press(key);
  await assertBox(ada, [29, 8, 200, 27]);

  await ada.page.keyboard.press("Control+z");
  await assertBox(ada, [30, 18, 200, 26]);
  await ada.press("Undo");
  await assertBox(ada, [30, 18, 150, 30]);
  await ada.press("Redo");
  await ada.fill({ "Insert a field": "brand", Weight: "bold", Ink: "red", "Shown when": "not on offer" });
  await ada.assertAccessible();

  await ada.press("Save");
  await ada.seesToast("Saved for 1 tag");
  const edited = {
    x: 30,
    y: 18,
    width: 200,
    height: 26,
    text: "{name} {brand}",
    weight: "bold",
    ink: "red",
    when: ["!offer"],
  };
  assert.deepEqual((await shop.api.get("/templates/plain")).layouts[0].elements, [
    { ...NAME, ...edited },
    PRICE,
  ]);
  await shop.waitForState(tag, "shown");
  const glass = await shop.sim.glass(tag);
  assert.ok(differingPixels(glass, glassBefore) > 0);
  await waitFor(
    "the preview to equal the glass",
    async () => differingPixels(await previewOf(ada), glass) === 0,
  );
});

test("an element stays inside the label, and a mistake is named", async (t) => {
  await shop.api.put("/templates/mistakes", PLAIN);
  const ada = await shop.admin(t, "/templates/mistakes");
  await drag(ada, onCanvas(ada, "Price"), 40, 40);
  await assertBox(ada, [166, 78, 130, 50]);
  await ada.fill({ Width: "12" });
  await ada.sees(/^A tag would show no price/);

  ada.expectRefusal(422, "/preview");
  await ada.press("Add: Text");
  await ada.field("Text").and(ada.page.locator("input")).fill("{colour}");
  await ada.sees(/elements\[2\].*colour/);

  ada.willAnswer(false);
  await ada.follow("Products");
  await ada.press("Delete element");
  await ada.sees(/^A tag would show no price/);
  ada.willAnswer(true);
  await ada.follow("Products");
  await ada.sees("3 products");
  assert.deepEqual((await shop.api.get("/templates/mistakes")).layouts, PLAIN.layouts);
});

test("a new template gets a picture and a layout for another panel", async (t) => {
  await shop.api.put("/templates/original", PLAIN);
  const ada = await shop.admin(t, "/templates");
  await ada.press("New template");
  await ada.fill({ Name: "bakery", "Start as a copy of": "original" });
  await ada.confirm("Create");

  await ada.fill({ Panel: "hink-e042a90" });
  await ada.press("Give it its own");
  await ada.press("Add: Picture");
  const logo = new PNG({ width: 8, height: 8 });
  await ada.chooseFile("Upload a picture", "Our Logo.png", PNG.sync.write(logo));
  await onCanvas(ada, "Picture our-logo").waitFor();
  await ada.press("Save");
  await ada.seesToast("Template saved");

  const [small, large] = (await shop.api.get("/templates/bakery")).layouts;
  assert.deepEqual(small, PLAIN.layouts[0]);
  assert.deepEqual(large.elements[1], { type: "price", x: 203, y: 141, width: 175, height: 117 });
  assert.equal(large.elements[2].asset, "our-logo");
});

test("the look decides which of two layouts of one size is edited", async (t) => {
  const forCards = { ...PLAIN.layouts[0], when: ["conditional_price"] };
  await shop.api.put("/templates/cards", { layouts: [PLAIN.layouts[0], forCards] });
  const ada = await shop.admin(t, "/templates/cards");
  await ada.fill({ Look: "card-price" });
  await ada.sees(/^This layout is only for labels with: conditional_price/);
  await onCanvas(ada, "Price").click();
  await ada.fill({ Shows: "card_price" });
  await ada.press("Save");
  await ada.seesToast("Template saved");

  assert.deepEqual((await shop.api.get("/templates/cards")).layouts, [
    PLAIN.layouts[0],
    { ...forCards, elements: [NAME, { ...PRICE, value: "card_price" }] },
  ]);
});

test("another's save is not overwritten unasked", async (t) => {
  await shop.api.put("/templates/shared", PLAIN);
  const ada = await shop.admin(t, "/templates/shared");
  ada.expectRefusal(412, "/templates/shared");
  await ada.press("Add: Line");
  await shop.api.put("/templates/shared", { ...PLAIN, description: "Theirs" });
  await ada.sees("Theirs");
  await ada.press("Save");
  await ada.press("Save mine anyway");
  await ada.seesToast("Template saved");
  assert.equal((await shop.api.get("/templates/shared")).layouts[0].elements.length, 3);

  await ada.press("Versions");
  await ada.confirm("Open version 2");
  await onCanvas(ada, "Line").waitFor({ state: "detached" });
});
