import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { waitFor } from "../e2e/support/gateway.js";
import { differingPixels } from "../e2e/support/sim.js";
import { BrowserShop, HONEY, OAT_MILK, RYE_BREAD } from "./support/shop.js";

let shop: BrowserShop;
before(async () => {
  shop = await BrowserShop.stocked({ tags: { "bwr-2in9": 2 } });
  await Promise.all([shop.link(shop.tags[0], OAT_MILK.sku), shop.link(shop.tags[1], RYE_BREAD.sku)]);
});
after(() => shop.close());

test("a price edited in place is pending until it is on the glass", async (t) => {
  const [tag] = shop.tags;
  const ada = await shop.admin(t, "/products");
  const row = ada.row("Oat milk");
  const glassBefore = await shop.sim.glass(tag);
  await ada.sees("Shown", row);

  // Too cold to refresh, so that "pending" lasts until it has been seen.
  await shop.sim.patch(tag, { temperature_c: -10 });
  await ada.press(/^Change the price of Oat milk/);
  await ada.assertAccessible();
  await ada.page.keyboard.type("1,95\n");
  await ada.sees("€1.95", row);
  await ada.sees("Pending", row);
  assert.equal(differingPixels(await shop.sim.glass(tag), glassBefore), 0);
  assert.equal(await row.locator(".price-button:focus").count(), 1, "the focus is back on the price");

  await ada.follow("Oat milk");
  await ada.sees("Should show:", ada.card("Labels"));
  const pictured = await ada.card("Labels").getByAltText(`Glass of tag ${tag}`).getAttribute("src");
  assert.equal(differingPixels(await shop.api.get(`/${pictured}`), glassBefore), 0);
  await ada.page.goBack();

  await shop.sim.patch(tag, { temperature_c: 20 });
  await ada.sees("Shown", row);
  assert.ok(differingPixels(await shop.sim.glass(tag), glassBefore) > 0);
  await shop.sim.assertShelfIsRight([tag]);
  assert.equal((await shop.product(OAT_MILK.sku)).price, "1.95");

  await ada.follow("Oat milk");
  await ada.sees("ada", ada.row("€1.95"));
  await ada.sees(/^1 label after/, ada.row("€1.95"));
  await ada.page.getByRole("img", { name: /^Between €1\.79 and €1\.95/ }).press("ArrowLeft");
  await ada.sees(/^€1\.95 from .*, set by ada$/);
});

test("a mistyped price is not saved, and a forgotten decimal mark is asked about", async (t) => {
  const ada = await shop.admin(t, `/products/${encodeURIComponent(HONEY.sku)}`);
  const input = ada.field("Price of Heather honey");
  await ada.press(/^Change the price/);
  await ada.page.keyboard.type("7.505\n");
  await ada.sees(/at most 2 decimals/);
  await input.fill("750");
  await input.press("Enter");
  await ada.sees(/From €6\.90 to €750\.00\?/);
  await input.press("Escape");
  await input.waitFor({ state: "detached" });
  assert.equal((await shop.product(HONEY.sku)).price, "6.90");

  await ada.press(/^Change the price/);
  await ada.page.keyboard.type("1.00\n");
  await ada.sees(/Save again/);
  await ada.press("Save price");
  await ada.sees("€1.00", ada.card("Price"));
});

test("products are found by name, SKU and barcode, and the search is part of the address", async (t) => {
  const ada = await shop.admin(t, "/products");
  const names = ada.page.getByRole("table").getByRole("link");
  for (const [typed, name] of [
    ["hone", HONEY.name],
    [OAT_MILK.gtins[0], OAT_MILK.name],
    ["H/3", HONEY.name],
    ["rye", RYE_BREAD.name],
  ]) {
    await ada.fill({ "Search by name, SKU or barcode": typed });
    await waitFor(`only ${name}`, async () => (await names.allTextContents()).join() === name);
  }
  await ada.page.reload();
  await ada.sees("1 product");
  await ada.fill({ "Search by name, SKU or barcode": "caviar" });
  await ada.sees("No product matches");
});

test("a product is added, edited and deleted", async (t) => {
  const ada = await shop.admin(t, "/products");
  ada.expectRefusal(412, "/products/1001");
  await ada.press("Add product");
  await ada.fill({ Name: "Sea salt", SKU: "1001", "Regular price": "0.8", "Pack size": "500 g" });
  await ada.press("Add product");
  await ada.sees("There is a product with the SKU 1001 already.");
  await ada.assertAccessible();
  await ada.fill({ SKU: "S?1" });
  await ada.confirm("Add product");
  await ada.sees(/^€1\.60 per/);

  await ada.press("Edit");
  await shop.api.post("/prices", [{ sku: "S?1", price: "0.85" }]);
  await ada.fill({ Brand: "Saline" });
  await ada.confirm("Save");
  const { brand, price } = await shop.product("S?1");
  assert.deepEqual([brand, price], ["Saline", "0.85"], "the till's price outlasts the open form");

  ada.expectRefusal(404, "/(products/S%3F1|preview.png)");
  await ada.press("Delete product");
  await ada.confirm("Delete");
  await ada.sees("3 products");
});

test("a running offer is repriced and ended, and neither its end nor the next offer is lost", async (t) => {
  const year = new Date().getFullYear() + 2;
  const [ends, nextStarts] = [`${year}-01-10T00:00:00Z`, `${year}-02-01T00:00:00Z`];
  await shop.api.post("/prices", [{ sku: OAT_MILK.sku, sale_price: "1.49", ends_at: ends }]);
  await shop.api.post("/prices", [{ sku: OAT_MILK.sku, sale_price: "1.29", starts_at: nextStarts }]);
  const ada = await shop.admin(t, `/products/${OAT_MILK.sku}`);

  await ada.press(/^Change the price/);
  await ada.page.keyboard.type("1.39\n");
  await ada.sees("Offer of €1.39");
  assert.equal(Date.parse((await shop.product(OAT_MILK.sku)).sale_ends), Date.parse(ends));

  await ada.press("End offer");
  await ada.confirm("End offer");
  const { on_offer, scheduled } = await shop.product(OAT_MILK.sku);
  assert.deepEqual([on_offer, scheduled.length], [false, 1]);
  await ada.press("Withdraw");
  await ada.confirm("Withdraw");
  assert.deepEqual((await shop.product(OAT_MILK.sku)).scheduled, []);
});

test("edits keep a markdown, the offer behind it and what only the API can set", async (t) => {
  const kept = {
    category: "Dairy <b>",
    sold_out: true,
    anchor_price: "2.10",
    card_price: "0.70",
    condition: "Club <i>",
    multi_buy: { quantity: 3, pay_for: 2 },
  };
  await shop.put({ sku: "Y", name: "Yoghurt", price: "2.00", ...kept });
  const year = new Date().getFullYear() + 2;
  const ends_at = `${year}-01-10T00:00:00Z`;
  await shop.api.post("/prices", [{ sku: "Y", sale_price: "1.50" }]);
  await shop.api.post("/prices", [{ sku: "Y", sale_price: "1.00", markdown: true, ends_at }]);
  await shop.api.post("/prices", [
    { sku: "Y", multi_buy: { quantity: 2, price: "2.50" }, starts_at: `${year}-02-01` },
  ]);
  async function assertProductHas(fields: object, interrupted: string[]): Promise<void> {
    const product = await shop.product("Y");
    assert.deepEqual(product, { ...product, ...kept, ...fields });
    assert.deepEqual(
      product.interrupted.map(({ sale_price }: any) => sale_price),
      interrupted,
    );
    assert.equal(product.scheduled.length, 1);
  }

  const ada = await shop.admin(t, "/products/Y");
  const prices = ["€0.70", "Club <i>", "3 for 2", "€2.10", "Markdown of €1.00", "Offer of €1.50"];
  for (const text of [...prices, "Multi-buy of 2 for €2.50"]) await ada.sees(text, ada.card("Price"));
  for (const text of ["Dairy <b>", "Sold out"]) await ada.sees(text, ada.card("Details"));
  for (const text of ["Markdown", "Card price €0.70", "3 for 2"]) await ada.sees(text, ada.row("€1.00"));
  await ada.assertAccessible();

  await ada.press("Edit");
  await ada.fill({ Brand: "Alpine", "Regular price": "2.20" });
  await ada.confirm("Save");
  await ada.press(/^Change the price/);
  await ada.page.keyboard.type("0.90\n");
  await ada.sees("Markdown of €0.90");
  await assertProductHas({ price: "2.20", sale_price: "0.90", markdown: true, sale_ends: ends_at }, ["1.50"]);

  await ada.press("End markdown");
  await ada.sees("The labels go back to the interrupted offer.");
  await ada.confirm("End markdown");
  await assertProductHas({ current_price: "1.50", markdown: false }, []);
  // The card price is the 30-day low, so the label strikes nothing out.
  await ada.sees((await shop.product("Y")).prior_price_note);
  assert.equal(await ada.page.getByText("Struck out on the label").count(), 0);
});

test("a withdrawn update reads as withdrawn, and not as running", async (t) => {
  const starts_at = `${new Date().getFullYear() + 2}-03-01`;
  const rises = [RYE_BREAD, HONEY].map(({ sku }) => ({ sku, price: "9.99", starts_at }));
  const { update } = await shop.api.post("/prices", rises);
  const ada = await shop.admin(t, `/updates/${update}`);
  await ada.sees(/^Starts 1 Mar/);
  for (const { sku } of rises) {
    const [{ id }] = (await shop.product(sku)).scheduled;
    await shop.api.delete(`/products/${encodeURIComponent(sku)}/scheduled/${id}`);
    await ada.sees(sku, ada.page.locator(".notice"));
    await ada.sees("Withdrawn");
    assert.equal(
      await ada.page
        .getByRole("progressbar")
        .or(ada.page.getByText(/^Starts/))
        .count(),
      0,
    );
  }
  await ada.assertAccessible();
  await ada.open("/updates");
  await ada.sees("Withdrawn");
});

test("a page that cannot be drawn says so", async (t) => {
  const ada = await shop.admin(t, "/products");
  await ada.page.route(`**/api/v1/products/${OAT_MILK.sku}`, (route) => route.fulfill({ json: {} }));
  ada.expectError(/^TypeError: Cannot read/);
  await ada.follow("Oat milk");
  await ada.sees("This page ran into a problem");
});

test("a long list is paged, and Back returns to the same page", async (t) => {
  const rows = Array.from({ length: 60 }, (_, n) => `T${100 + n},Tea ${100 + n},2.00`);
  await shop.api.post("/imports", ["sku,name,price", ...rows].join("\n"));
  const ada = await shop.admin(t, "/products?q=tea");
  await ada.sees("1–50 of 60 products");
  await ada.press("Next page");
  await ada.follow("Tea 155");
  await ada.sees("Price history");
  await ada.page.goBack();
  await ada.sees("51–60 of 60 products");
  await ada.press("Previous page");
  await ada.sees("Tea 100");
});

test("an offer is scheduled in the store's time, reaches the glass when it starts, and can be ended", async (t) => {
  const tag = shop.tags[1];
  const year = new Date().getFullYear() + 1;
  const ada = await shop.admin(t, `/products/${RYE_BREAD.sku}`);
  const regularGlass = await shop.sim.glass(tag);

  await ada.press("Schedule an offer");
  await ada.fill({
    "Offer price": "2.99",
    "First day": `${year}-07-01`,
    From: "08:00",
    "Last day": `${year}-07-07`,
  });
  await ada.press("Schedule");
  await ada.sees("An offer must be below the regular price of €2.49.");
  await ada.assertAccessible();
  await ada.fill({ "Offer price": "1.99" });
  await ada.confirm("Schedule");
  await ada.sees("Offer of €1.99");
  await ada.sees(new RegExp(`From 1 Jul ${year}, 08:00 until 7 Jul ${year}$`));
  assert.equal((await shop.product(RYE_BREAD.sku)).current_price, "2.49");

  shop.gateway.setClock(`${year}-07-01T06:00:00Z`);
  await waitFor("the offer", async () => (await shop.product(RYE_BREAD.sku)).current_price === "1.99");
  await shop.waitForState(tag, "shown");
  await shop.sim.assertShelfIsRight([tag]);
  assert.ok(differingPixels(await shop.sim.glass(tag), regularGlass) > 0);

  ada.expectRefusal(401, "/"); // The clock moved on by months, so the first window's session has ended.
  const later = await shop.admin(t, `/products/${RYE_BREAD.sku}`);
  await later.sees(/^Running until/);
  await later.press("End offer");
  await later.confirm("End offer");
  await shop.waitForState(tag, "shown");
  assert.equal(differingPixels(await shop.sim.glass(tag), regularGlass), 0);
});
