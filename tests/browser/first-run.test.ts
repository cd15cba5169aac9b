import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { BrowserShop, PASSWORD } from "./support/shop.js";

let shop: BrowserShop;
before(async () => {
  shop = await BrowserShop.empty();
});
after(() => shop.close());

test("nobody becomes the administrator without the admin token", async (t) => {
  const visitor = await shop.anonymous(t);
  visitor.expectRefusal(401, "/setup");
  await visitor.open("/");
  await visitor.fill({ "Admin token": "a-guess", "Your name": "mallory", Password: PASSWORD });
  await visitor.press("Create account");
  await visitor.sees(/token/, visitor.page.getByRole("alert"));
  await visitor.assertAccessible();
  assert.equal((await shop.api.get("/users")).total, 0);
});

test("the link with the admin token leads through the first run", async (t) => {
  const ada = await shop.anonymous(t);
  await ada.open(`/setup#token=${shop.gateway.token}`);
  await ada.fill({ "Your name": "ada", Password: PASSWORD });
  await ada.press("Create account");

  await ada.sees("Set up your store");
  assert.doesNotMatch(ada.page.url(), /token/);
  assert.equal(await ada.field("Time zone").inputValue(), "America/Los_Angeles", "the browser's own");
  await ada.fill({
    "Store name": "Eckladen",
    Currency: "CHF",
    "Language and region of labels": "de-CH",
    "Time zone": "Europe/Zurich",
    "Pricing rules": "uk",
  });
  await ada.sees(/CHF.1.234\.50/);
  await ada.assertAccessible();
  await ada.press("Finish");

  await ada.sees("Four steps to your first label");
  await ada.assertAccessible();
  const { store_name, currency, locale, time_zone, pricing_rules } = await shop.api.get("/settings");
  assert.deepEqual(
    [store_name, currency, locale, time_zone, pricing_rules],
    ["Eckladen", "CHF", "de-CH", "Europe/Zurich", "uk"],
  );

  const [cookie] = await ada.page.context().cookies();
  assert.ok(cookie.httpOnly && cookie.sameSite !== "None", JSON.stringify(cookie));
});

test("an empty store's pages say what to do next", async (t) => {
  const ada = await shop.admin(t, "/products");
  await ada.sees("No products yet");
  await ada.follow("Tags");
  await ada.sees("No tags yet");
  ada.expectError(/status of 404 .*\/no\/such\/page$/);
  await ada.open("/no/such/page");
  await ada.sees("There is no such page");
  ada.expectRefusal(404, "/products/gone");
  await ada.open("/products/gone");
  await ada.sees("There is no such product");
});

test("signing in by keyboard leads to the page that was asked for, and signing out closes it", async (t) => {
  const ada = await shop.anonymous(t);
  ada.expectRefusal(401, "/session");
  await ada.open("/settings/users");
  await ada.page.keyboard.type("ada");
  await ada.page.keyboard.press("Tab");
  await ada.page.keyboard.type("wrong password\n");
  await ada.page.getByRole("alert").waitFor();
  await ada.assertAccessible();

  await ada.field("Password").fill(PASSWORD);
  await ada.page.keyboard.press("Enter");
  await ada.sees("People who sign in to this dashboard.");

  await ada.press("Sign out");
  await ada.button("Sign in").waitFor();
  await ada.open("/settings/users");
  await ada.button("Sign in").waitFor();
});

test("a link with a token signs in, and leaves no token in the address", async (t) => {
  const visitor = await shop.anonymous(t);
  await visitor.open(`/sign-in#token=${shop.gateway.token}`);
  await visitor.sees("Four steps to your first label");
  assert.equal(visitor.page.url(), `${shop.gateway.url}/`);
});

test("the page may run no script but the bundle", async (t) => {
  const visitor = await shop.admin(t, "/");
  visitor.expectError(/Content Security Policy/);
  await visitor.page.evaluate(() => {
    document.body.appendChild(document.createElement("script")).textContent = "window.injected = true";
  });
  assert.equal(await visitor.page.evaluate("window.injected"), undefined);
});
