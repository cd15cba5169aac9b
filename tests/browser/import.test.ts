import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { temporaryFolder } from "../e2e/support/gateway.js";
import type { Visitor } from "./support/browser.js";
import { BrowserShop, OAT_MILK, RYE_BREAD } from "./support/shop.js";

const folder = temporaryFolder();
let shop: BrowserShop;
before(async () => {
  shop = await BrowserShop.stocked({
    tags: { "hink-e0154a139": 1 },
    gateway: { args: ["--import-dir", folder] },
  });
  await shop.link(shop.tags[0], OAT_MILK.sku);
});
after(() => shop.close());

async function drop(visitor: Visitor, name: string, content: Buffer): Promise<void> {
  const dataTransfer = await visitor.page.evaluateHandle(
    ({ name, bytes }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    { name, bytes: [...content] },
  );
  await visitor.page.getByText("Drop a price list here").dispatchEvent("drop", { dataTransfer });
}

test("a dropped file is reviewed, applied and followed to the glass", async (t) => {
  const list = [
    "Artikelnummer;Bezeichnung;Preis",
    "1001;Oat milk;1,99",
    "1002;Rye bread;24,90",
    "2001;Süßrahmbutter für Gäste, größere Stücke;2,39",
    "2002;Käse;teuer",
  ];
  const ada = await shop.admin(t, "/import");
  await drop(ada, "preise.csv", Buffer.from(list.join("\r\n"), "latin1"));

  await ada.sees("Süßrahmbutter für Gäste, größere Stücke", ada.card("Changes"));
  assert.match(await ada.field("Encoding").locator("option:checked").innerText(), /(1252|8859).*\(found\)/i);
  assert.equal(await ada.field("Price").inputValue(), "Preis");
  await ada.sees("Large change", ada.row("Rye bread"));
  await ada.sees("5", ada.row("teuer"));
  await ada.assertAccessible();
  assert.equal((await shop.product(OAT_MILK.sku)).price, "1.79", "a review changes nothing");

  await ada.press("Apply 3 changes");
  await ada.sees("Every label shows this change or a later one.");
  await shop.sim.assertShelfIsRight();
  await ada.assertAccessible();
  assert.equal((await shop.product(OAT_MILK.sku)).price, "1.99");
  assert.equal((await shop.product("2001")).price, "2.39");

  await ada.press("Import another");
  await ada.sees("1 row skipped", ada.row("preise.csv"));
  await ada.follow("preise.csv");
  await ada.sees("5", ada.row("teuer"));
});

test("columns that the gateway cannot tell are chosen by hand", async (t) => {
  const ada = await shop.admin(t, "/import");
  ada.expectRefusal(422, "/imports");
  await ada.chooseFile("Choose a file", "export.txt", "F1\tF2\tF3\tF4\n1002\tRye bread\t1.10\t2.79\n");
  await ada.page.getByRole("alert").waitFor();
  assert.ok(await ada.button("Apply").isDisabled());

  await ada.fill({ SKU: "F1", Name: "F2", Price: "F3" });
  await ada.sees("€1.10", ada.card("Changes"));
  await ada.fill({ Price: "F4" });
  await ada.sees("€2.79", ada.card("Changes"));
  await ada.press("Apply 1 change");
  await ada.sees("The file is imported");
  assert.equal((await shop.product(RYE_BREAD.sku)).price, "2.79");
});

test("the encoding can be corrected", async (t) => {
  const ada = await shop.admin(t, "/import");
  await drop(ada, "list.csv", Buffer.from("sku,name,price\n3001,\xc8aj,1.20\n", "latin1"));
  await ada.fill({ Encoding: "Western European" });
  await ada.sees("Èaj", ada.card("Changes"));
  await ada.fill({ Encoding: "Central European" });
  await ada.sees("Čaj", ada.card("Changes"));
  await ada.press("Apply 1 change");
  await ada.sees("The file is imported");
  assert.equal((await shop.product("3001")).name, "Čaj");
});

test("a refused file from the watched folder is shown with its cause, and its list can be forgotten", async (t) => {
  writeFileSync(join(folder, "letter.csv"), "Dear shop,\nhello\n");
  const ada = await shop.admin(t, "/import");
  const lists = ada.card("Lists in the watched folder");
  await ada.sees("Refused", lists);
  await ada.assertAccessible();
  await ada.press("Forget letter.csv");
  await ada.confirm("Forget");
  await lists.waitFor({ state: "detached" });
  await ada.follow("letter.csv");
  await ada.sees(/column\.sku/);
});
