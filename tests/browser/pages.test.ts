// Every page, with hostile text in every place that shows a user's text.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { DESKTOP, PHONE, type Visitor } from "./support/browser.js";
import { BrowserShop, PASSWORD } from "./support/shop.js";

const HOSTILE = "<img src=x onerror=alert(1)>";
const SKU = encodeURIComponent(HOSTILE);

let shop: BrowserShop;
/** Each page's address, and whether the hostile text must be on it. */
let pages: [string, boolean][];

before(async () => {
  shop = await BrowserShop.stocked({ tags: { "bwr-2in9": 2 } });
  const [tag] = shop.tags;
  const [accessPoint] = (await shop.api.get("/access-points")).items;
  await shop.api.patch("/settings", { store_name: HOSTILE });
  await shop.api.patch(`/access-points/${accessPoint.id}`, { name: HOSTILE });
  await shop.api.put("/templates/own", {
    ...(await shop.api.get("/templates/default")),
    description: HOSTILE,
  });
  await shop.api.post("/users", { name: HOSTILE, password: PASSWORD, role: "viewer" });
  await shop.put({
    sku: HOSTILE,
    name: HOSTILE,
    brand: "W".repeat(80),
    price: "1.00",
    fields: { [HOSTILE]: HOSTILE },
  });
  await shop.api.patch(`/tags/${tag}`, { location: HOSTILE });
  await shop.link(tag, HOSTILE);

  const { token } = await shop.api.post("/tokens", { name: HOSTILE, role: "pricer" });
  await shop.sim.patch(tag, { temperature_c: -10 });
  const { update } = await shop.gateway
    .client({ Authorization: `Bearer ${token}` })
    .post("/prices", [{ sku: HOSTILE, price: "1.10" }]);
  await shop.waitForState(tag, "held");

  const imported = await shop.api.post(`/imports?name=${SKU}`, `sku,name,price\n8,Tea,${HOSTILE}\n`);

  pages = [
    ["/", true],
    ["/overview", true],
    ["/updates", true],
    [`/updates/${update}`, true],
    ["/products", true],
    [`/products/${SKU}`, true],
    ["/tags", true],
    [`/tags?view=table&sku=${SKU}`, true],
    [`/tags/${tag}`, true],
    [`/link?sku=${SKU}&location=${SKU}`, true],
    ["/import", true],
    [`/import/${imported.id}`, true],
    ["/templates", true],
    [`/templates/own?sku=${SKU}`, true],
    ["/settings", false],
    ["/settings/access-points", true],
    ["/settings/firmware", false],
    ["/settings/users", true],
    ["/settings/tokens", true],
    ["/settings/webhooks", false],
    ["/settings/backups", false],
    ["/settings/audit", true],
    ["/settings/account", false],
  ];
});
after(() => shop.close());

async function assertHostileIsText({ page }: Visitor, within = page.getByRole("main")): Promise<void> {
  await within.getByText(HOSTILE).filter({ visible: true }).first().waitFor();
  assert.equal(await page.locator("img[src=x], [onerror]").count(), 0);
}

test("every page opens from its address, shows hostile text as text, and passes axe-core", async (t) => {
  const ada = await shop.admin(t, "/", DESKTOP);
  for (const [path, hasHostileText] of pages) {
    await ada.open(path);
    if (hasHostileText) await assertHostileIsText(ada);
    await ada.assertAccessible();
  }
});

test("every page fits a phone, and the everyday ones pass axe-core there in the dark", async (t) => {
  const ada = await shop.admin(t, "/", { ...PHONE, colorScheme: "dark" });
  for (const [path, hasHostileText] of pages) {
    await ada.open(path);
    if (hasHostileText) await assertHostileIsText(ada);
    await (/^\/($|overview|products|tags)/.test(path) ? ada.assertAccessible() : ada.assertFitsWindow());
  }
  await ada.follow("Products");
  await ada.sees("4 products");
  const filters = ada.page.getByRole("group", { name: "Show" });
  assert.ok(
    await filters.evaluate((group) => group.scrollWidth <= group.clientWidth),
    "a filter is out of sight",
  );
  await ada.press("More");
  await ada.follow("Import");
  await ada.sees("Drop a price list here");
});

test("hostile text is text in titles, dialogs, messages and an import's review", async (t) => {
  const ada = await shop.admin(t, `/products/${SKU}`);
  await ada.press("Schedule an offer");
  await assertHostileIsText(ada, ada.page.getByRole("dialog"));
  await ada.page.keyboard.press("Escape");
  assert.equal(await ada.page.title(), `${HOSTILE} · Inkrail`);

  await ada.follow("Link");
  await ada.field("Tag id").fill(HOSTILE);
  await ada.press("Go");
  await assertHostileIsText(ada, ada.page.getByRole("alert"));
  await ada.page.keyboard.type(`${shop.tags[1]}\n${HOSTILE}\n`);
  await assertHostileIsText(ada, ada.card("Just linked"));

  await ada.follow("Import");
  await ada.chooseFile(
    "Choose a file",
    HOSTILE,
    `sku,name,price,${HOSTILE}\n7,${HOSTILE},1.00,x\n8,Tea,${HOSTILE},x\n`,
  );
  for (const card of [HOSTILE, "How the file is read", "Problems", "Changes"])
    await assertHostileIsText(ada, ada.card(card));
});

test("the keyboard alone gets from the top of the page to a changed price", async (t) => {
  const ada = await shop.admin(t, "/");
  const { keyboard } = ada.page;
  async function tabTo(name: RegExp): Promise<void> {
    for (let presses = 0; presses < 20; presses++) {
      await keyboard.press("Tab");
      if (name.test(await ada.page.locator(":focus").ariaSnapshot())) return;
    }
    assert.fail(`Tab does not reach ${name}`);
  }

  await tabTo(/link "Products"/);
  await keyboard.press("Enter");
  await tabTo(/searchbox/);
  await keyboard.type("rye");
  await ada.sees("1 product");
  await tabTo(/Change the price of Rye bread/);
  await keyboard.press("Enter");
  await keyboard.type("2.69\n");
  await ada.sees("€2.69");
});
