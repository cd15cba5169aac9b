// The tests share one store and run in order: each leaves the troubles that the next one starts from.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import type { Locator } from "playwright-core";
import { temporaryFolder, waitFor } from "../e2e/support/gateway.js";
import { restore, smallPanel } from "../e2e/support/shop.js";
import { PHONE, type Visitor } from "./support/browser.js";
import { BrowserShop, HONEY, OAT_MILK, RYE_BREAD } from "./support/shop.js";

const SHOWING_LESS = "Showing less than the till charges";

let shop: BrowserShop;
let milkTag: string;
let breadTag: string;
let honeyTag: string;
before(async () => {
  // A tag that is never heard is listed after one status period.
  shop = await BrowserShop.stocked({
    tags: { [smallPanel]: 3 },
    gateway: { args: ["--status-period", "2"] },
  });
  [milkTag, breadTag, honeyTag] = shop.tags;
  await shop.api.patch("/tags", [
    { id: milkTag, sku: OAT_MILK.sku, location: "Aisle 10, bay 3" },
    { id: breadTag, sku: RYE_BREAD.sku, location: "Aisle 2, bay 1" },
    { id: honeyTag, sku: HONEY.sku, location: "Aisle 1" },
  ]);
  for (const id of shop.tags) await shop.waitForState(id, "shown");
});
after(() => shop.close());

function itemOf({ page }: Visitor, tag: string): Locator {
  return page.getByRole("listitem").filter({ hasText: tag });
}

function pricesOf(item: Locator): Promise<string[]> {
  return item.locator("dt, dd").allTextContents();
}

function actionsOf(item: Locator): Promise<string[]> {
  return item.locator("a, button").allTextContents();
}

/** The shelves on the paper, which must also have the gateway's item and no controls. */
async function printedLocations({ page }: Visitor): Promise<(string | null)[]> {
  const sheet = page.locator(".print-sheet");
  await sheet.waitFor({ state: "attached" });
  await page.emulateMedia({ media: "print" });
  assert.match(await page.locator("body").innerText(), /^Work list\n.*The gateway.*is not connected/s);
  assert.equal(await page.locator("nav:visible, button:visible").count(), 0);
  await page.emulateMedia({ media: null });
  return sheet.locator(".print-product > bdi").allTextContents();
}

function setTemperature(temperature_c: number, ...ids: string[]): Promise<unknown> {
  return Promise.all(ids.map((id) => shop.sim.patch(id, { temperature_c })));
}

/** The same window, for a user with a lower role. */
async function become(visitor: Visitor, role: string): Promise<void> {
  const { token } = await shop.api.post("/tokens", { name: role, role });
  await visitor.page.goto("about:blank"); // An open page would go on reading with the session that ends.
  await visitor.page.request.post("/api/v1/session", {
    data: { token },
    headers: { "X-Requested-With": "test" },
    failOnStatusCode: true,
  });
  await visitor.open("/");
}

test("wrong shelves appear by themselves on a phone, the one that shows less first, and clear again", async (t) => {
  const ada = await shop.admin(t, "/", PHONE);
  await ada.sees("Nothing needs attention");
  await setTemperature(-8, milkTag, breadTag);
  await shop.api.post("/prices", [
    { sku: OAT_MILK.sku, price: "1.99" },
    { sku: RYE_BREAD.sku, price: "2.29" },
  ]);

  const [milk, bread] = [itemOf(ada, milkTag), itemOf(ada, breadTag)];
  for (const item of [milk, bread]) await ada.sees("Held", item);
  await waitFor("the headings", async () => {
    const headings = await ada.page.locator("main :is(h2, h3)").allTextContents();
    assert.deepEqual(headings, [`${SHOWING_LESS} (1)`, "Aisle 10", "Other shelves (1)", "Aisle 2"]);
    return true;
  });
  assert.deepEqual(await pricesOf(milk), ["Shows less", "€1.79", "Should show", "€1.99"]);
  assert.deepEqual(await pricesOf(bread), ["Shows", "€2.49", "Should show", "€2.29"]);
  const [{ detail, action, since }] = (await shop.api.get("/attention")).items;
  const time = new Date(since).toLocaleTimeString("en-IE", { timeZone: "Europe/Berlin", timeStyle: "short" });
  for (const text of ["Oat milk", "Aisle 10, bay 3", detail, action, new RegExp(`^Since .* ${time}$`)])
    await ada.sees(text, milk);
  await ada.page.getByRole("link", { name: "Work list 2", exact: true }).waitFor();
  await ada.assertAccessible();

  await milk.getByRole("button", { name: "Locate" }).tap();
  await shop.sim.waitForTag(milkTag, (tag) => tag.led);
  assert.equal((await shop.sim.tag(breadTag)).led, false);

  await ada.follow("Aisle 2");
  await milk.waitFor({ state: "detached" });
  await bread.getByRole("link", { name: "Tag" }).tap();
  await ada.sees(`Tag ${breadTag}`);
  await ada.page.goBack();
  assert.equal(await ada.field("Filter by location").inputValue(), "Aisle 2");
  await ada.follow("Whole shop");
  await milk.waitFor();

  await setTemperature(20, milkTag, breadTag);
  await ada.sees("Nothing needs attention");
  await ada.page.getByRole("link", { name: "Work list", exact: true }).waitFor();
});

test("after a restore the glass is not pictured, and an administrator releases one tag and then all", async (t) => {
  const backup = join(temporaryFolder(), "backup.db");
  writeFileSync(backup, await shop.api.get(`/backups/${(await shop.api.post("/backups")).name}`));
  const { update } = await shop.api.post(
    "/prices",
    [OAT_MILK, RYE_BREAD, HONEY].map(({ sku }) => ({ sku, price: "3.33" })),
  );
  assert.ok((await shop.api.get(`/updates/${update}?wait=180`)).done);
  await restore(shop.gateway, backup);
  for (const id of shop.tags) await shop.waitForState(id, "held");

  const ada = await shop.admin(t, "/tags");
  await ada.page.getByText("Glass not known").nth(2).waitFor();
  assert.equal(await ada.page.getByAltText(/^Glass of tag/).count(), 0);

  await ada.follow(/^Work list/);
  await ada.button("Release all 3").waitFor();
  assert.deepEqual(await pricesOf(itemOf(ada, milkTag)), ["Shows", "Not known", "If released", "€1.99"]);
  await itemOf(ada, milkTag).getByRole("button", { name: "Release" }).click();
  await ada.confirm("Release");
  await shop.waitForState(milkTag, "shown");
  await shop.waitForState(breadTag, "held");

  await ada.press("Release all 2");
  await ada.confirm("Release");
  for (const id of shop.tags) await shop.waitForState(id, "shown");
  await shop.sim.assertShelfIsRight();
  await ada.sees("Nothing needs attention");
});

test("a price that cannot be taken off is listed until an administrator says that the tag is off the shelf", async (t) => {
  await setTemperature(-8, milkTag, breadTag);
  await shop.api.patch(`/tags/${breadTag}`, { sku: null });
  const ada = await shop.admin(t, `/tags/${milkTag}`);
  ada.expectRefusal(404, `/tags/${milkTag}`);
  await ada.press("Remove tag");
  await ada.sees(/first takes the price off/);
  await ada.confirm("Remove");
  await ada.follow(/^Work list/);

  const [milk, bread] = [itemOf(ada, milkTag), itemOf(ada, breadTag)];
  await ada.sees("Deleted", milk);
  await ada.sees("Old price", bread);
  assert.deepEqual(await actionsOf(milk), ["Product", "It is off the shelf"]);
  assert.deepEqual(await actionsOf(bread), ["Product", "Tag", "Locate", "It is off the shelf"]);

  await milk.getByRole("button", { name: "It is off the shelf" }).click();
  await ada.sees("Is this tag off the shelf?");
  await ada.confirm("Forget the tag");
  await milk.waitFor({ state: "detached" });

  for (const [role, actions] of Object.entries({
    pricer: ["Product", "Tag", "Locate"],
    viewer: ["Product", "Tag"],
  })) {
    await become(ada, role);
    assert.deepEqual(await actionsOf(bread), actions);
  }
});

test("the gateway's items stay in sight of a long list, and printing gives all of it", async (t) => {
  // More than one answer of the gateway holds. These tags do not exist, so they are never heard.
  const absent = Array.from({ length: 1010 }, (_, index) => ({
    id: (0xa000 + index).toString(16).padStart(16, "0"),
    key: "0f".repeat(16),
    panel: smallPanel,
    sku: HONEY.sku,
    location: `Hall, bay ${index + 1}`,
  }));
  await shop.api.post("/tags", absent);
  const [accessPoint] = await shop.sim.accessPoints();
  await shop.sim.switchAccessPoint(accessPoint.id, false);
  await waitFor(
    "the absent tags",
    async () => (await shop.api.get("/attention?location=Hall&limit=1")).total === absent.length,
  );

  const ada = await shop.admin(t, "/?location=Hall");
  const gateway = ada.card("The gateway");
  await ada.sees(/is not connected/, gateway);
  await ada.press("Next page");
  await ada.sees("Hall, bay 51");
  await ada.sees("Hall, bay 100");
  await ada.page.getByText("51–100 of 1,010 tags").scrollIntoViewIfNeeded();
  assert.ok(((await gateway.boundingBox())?.y ?? -1) >= 0, "the gateway's items scrolled away");

  const hall = absent.map(({ location }) => location);
  await ada.page.pdf({ pageRanges: "1" }); // This is the browser's own Print command.
  assert.deepEqual(await printedLocations(ada), hall);

  // On a phone the gateway's items give way to a shelf that shows less.
  await ada.page.setViewportSize(PHONE.viewport);
  await shop.api.post("/prices", [{ sku: HONEY.sku, price: "7.90" }]);
  await ada.fill({ "Filter by location": "Aisle 1" });
  await ada.page.keyboard.press("Enter");
  await ada.sees(`${SHOWING_LESS} (1)`);
  await ada.sees("Access point", gateway);
  assert.equal(await gateway.getByText(/is not connected/).isVisible(), false);
  await ada.press("Show details");
  await ada.follow("Go to Access points");
  await ada.sees("Settings", ada.page.getByRole("main"));

  await ada.open("/?location=Hall");
  await ada.press("Print");
  assert.deepEqual(await printedLocations(ada), hall);
});

test("a kind that the dashboard does not know is shown in the gateway's words", async (t) => {
  const ada = await shop.admin(t, "/link");
  // No gateway of this release has such a kind, so the kinds in its answers are renamed.
  await ada.page.route("**/api/v1/attention?*", async (route) => {
    const answer = await shop.api.get(route.request().url().split("/api/v1")[1]);
    const items = answer.items.map((item: object) => ({ ...item, kind: "backup_too_small" }));
    await route.fulfill({ json: { ...answer, items } });
  });
  await ada.open("/?location=Aisle+2");
  await ada.sees("Backup too small", itemOf(ada, breadTag));
  await ada.sees("Backup too small", ada.card("The gateway"));
  await ada.sees("Go to Backups", ada.card("The gateway"));
  await ada.sees(/is not connected/, ada.card("The gateway"));
  await ada.assertAccessible();
  await ada.page.unrouteAll({ behavior: "wait" });
});
