import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { after, before, test } from "node:test";
import { freePort } from "../e2e/support/gateway.js";
import type { Visitor } from "./support/browser.js";
import { BrowserShop, OAT_MILK, PASSWORD } from "./support/shop.js";

let shop: BrowserShop;
before(async () => {
  shop = await BrowserShop.stocked();
});
after(() => shop.close());

async function signIn(visitor: Visitor, path: string, name: string, password: string): Promise<void> {
  await visitor.open(path);
  await visitor.fill({ Name: name, Password: password });
  await visitor.press("Sign in");
  await visitor.button("Sign out").waitFor();
}

function copyable(visitor: Visitor, label: string): Promise<string> {
  return visitor.page.getByRole("group", { name: label, exact: true }).locator("code").innerText();
}

test("a viewer sees no control that writes, and is refused a write", async (t) => {
  const ada = await shop.admin(t, "/settings/users");
  await ada.press("Add user");
  await ada.fill({ Name: "vera", Password: PASSWORD, Role: "pricer" });
  await ada.assertAccessible();
  await ada.confirm("Add user");

  // The viewer's page is kept from reading its new role, so that it still sends the write.
  const vera = await shop.anonymous(t);
  await signIn(vera, "/products", "vera", PASSWORD);
  await vera.press(/^Change the price of Oat milk/);
  await vera.page.route("**/api/v1/session", () => {});
  await ada.press("Edit vera");
  await ada.fill({ Role: "viewer" });
  await ada.confirm("Save");

  vera.expectRefusal(403, "/prices");
  await vera.page.keyboard.type("1.50\n");
  await vera.sees(/pricer/, vera.row("Oat milk").getByRole("alert"));
  assert.equal((await shop.product(OAT_MILK.sku)).price, "1.79");

  await vera.page.unrouteAll({ behavior: "ignoreErrors" });
  await vera.open("/products");
  await vera.sees("€1.79");
  assert.equal(await vera.button(/Change the price|Add product|Schedule an offer/).count(), 0);
  await vera.follow("Link");
  await vera.sees("A viewer cannot link tags");
  await vera.follow("Import");
  await vera.sees("A viewer cannot import prices");
  await vera.open("/settings/tokens");
  await vera.sees("A viewer cannot see this part of the settings");
});

test("a user changes their password, and is signed out when removed", async (t) => {
  await shop.api.post("/users", { name: "paul", password: PASSWORD, role: "pricer" });
  const paul = await shop.anonymous(t);
  await signIn(paul, "/settings/account", "paul", PASSWORD);
  await paul.fill({ "Present password": PASSWORD, "New password": "battery staple" });
  await paul.press("Change password");
  await paul.seesToast("Password changed");
  await shop.gateway
    .client({ "X-Requested-With": "test" })
    .post("/session", { name: "paul", password: "battery staple" });

  paul.expectRefusal(401, "/");
  const ada = await shop.admin(t, "/settings/users");
  await ada.press("Remove paul");
  await ada.confirm("Remove");
  await paul.button("Sign in").waitFor();
});

test("a token is shown once, works, and can be revoked", async (t) => {
  const ada = await shop.admin(t, "/settings/tokens");
  await ada.press("New token");
  await ada.fill({ Name: "Till" });
  await ada.press("Create token");
  const token = await copyable(ada, "Token");
  await ada.press("Copy: Token");
  await ada.button("Copied").waitFor();
  await ada.assertAccessible();
  await ada.confirm("Done");
  assert.ok(!(await ada.page.content()).includes(token));

  const till = shop.gateway.client({ Authorization: `Bearer ${token}` });
  await till.post("/prices", [{ sku: OAT_MILK.sku, price: "1.85" }]);
  await ada.press("Revoke Till");
  await ada.confirm("Revoke");
  assert.equal((await till.request("GET", "/products")).status, 401);
});

test("an access point is added, moved to another channel and revoked", async (t) => {
  const ada = await shop.admin(t, "/settings/access-points");
  await ada.press("Add access point");
  await ada.fill({ Name: "Dairy aisle" });
  await ada.press("Add");
  assert.equal(await copyable(ada, "Link address"), shop.gateway.linkAddress);
  assert.match(await copyable(ada, "Key"), /^[0-9a-f]{64}$/);
  await ada.confirm("Done");

  await ada.press("Edit Dairy aisle");
  assert.deepEqual(await ada.field("Channel").locator("option").allTextContents(), ["24", "49", "75", "78"]);
  await ada.fill({ Channel: "75" });
  await ada.confirm("Save");
  await ada.sees("Channel 75", ada.row("Dairy aisle"));
  await ada.press("Revoke Dairy aisle");
  await ada.confirm("Revoke");
  await ada.sees("No access points yet");
});

test("renaming an access point leaves its channel alone", async (t) => {
  const { id } = await shop.api.post("/access-points", { name: "Bakery", channel: 60 });
  const ada = await shop.admin(t, "/settings/access-points");
  await ada.press("Edit Bakery");
  await ada.fill({ Name: "Bread" });
  await ada.confirm("Save");
  const { name, channel } = await shop.api.get(`/access-points/${id}`);
  assert.deepEqual([name, channel], ["Bread", 60]);
});

test("a webhook is added and tried", async (t) => {
  const port = await freePort();
  const till = createServer((_, response) => response.setHeader("Connection", "close").end()).listen(
    port,
    "127.0.0.1",
  );
  t.after(() => till.close());
  const url = `http://127.0.0.1:${port}/hook`;

  const ada = await shop.admin(t, "/settings/webhooks");
  await ada.press("Add webhook");
  await ada.fill({ Address: url });
  await ada.page.getByRole("checkbox", { name: /^A tag has a fault/ }).uncheck();
  await ada.press("Add webhook");
  assert.ok((await copyable(ada, "Signing secret")).length >= 32);
  await ada.confirm("Done");
  assert.deepEqual((await shop.api.get("/webhooks")).items[0].events, ["update.done", "offer.ended"]);

  await Promise.all([once(till, "request"), ada.press(`Send a test to ${url}`)]);
  await ada.sees("Delivered", ada.row(url));
  await ada.press(`Remove ${url}`);
  await ada.confirm("Remove");
  await ada.sees("No webhooks yet");
});

test("a backup is made and downloaded", async (t) => {
  const ada = await shop.admin(t, "/settings/backups");
  await ada.press("Back up now");
  await ada.seesToast("Backup made");
  const [download] = await Promise.all([ada.page.waitForEvent("download"), ada.follow(/^Download /)]);
  const database = readFileSync(await download.path(), "latin1");
  assert.ok(database.startsWith("SQLite format 3") && database.includes("Rye bread"));

  await ada.fill({ "Daily backups": "3" });
  await ada.press("Save");
  await ada.seesToast("Settings saved");
  assert.equal((await shop.api.get("/settings")).backups_kept, 3);
});
