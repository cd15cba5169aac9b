// make-release-database.ts FOLDER: fills a real gateway as a shop would, and keeps its database together
// with the facts that tests need and cannot read from it: a token, and the hash of each tag's glass.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { makeKey, sign, succeed, unsignedImage } from "./firmware.js";
import { type Api, freePort, temporaryFolder, waitFor } from "./gateway.js";
import { paintedPng, templateOf } from "./pictures.js";
import { madeAt, pixelHash, releaseStore, staff } from "./release.js";
import { Shop } from "./shop.js";

const chequers = paintedPng(32, 32, (x, y) => ((x ^ y) & 8 ? 0xff0000 : 0xffffff));

async function addProducts(api: Api): Promise<void> {
  const file = "Ref;Text;Cents\nA/1 ü;Haferkekse;1,99\n2002;Bergkäse;4,79\n";
  await api.post("/imports?column.sku=Ref&column.name=Text&column.price=Cents", file);
  await api.patch(`/products/${encodeURIComponent("A/1 ü")}`, {
    brand: "Mühlbach",
    quantity: "250 g",
    deposit: "0.25",
    gtins: ["2004701214580"],
    fields: { origin: "Österreich" },
  });
}

async function addTemplate(api: Api): Promise<void> {
  await api.put("/assets/logo", chequers);
  const logo = { type: "picture", x: 0, y: 0, width: 32, height: 32, asset: "logo" };
  const price = { type: "price", x: 100, y: 50, width: 190, height: 70 };
  await api.put("/templates/cheese", templateOf(price));
  await api.put("/templates/cheese", templateOf(logo, price));
}

async function linkTags(shop: Shop): Promise<void> {
  const [small, wide, spare] = await shop.sim.tags();
  const links = [
    { id: small.id, sku: "A/1 ü", rotation: 180 },
    { id: wide.id, sku: "2002", template: "cheese" },
  ];
  await shop.done((await shop.api.patch("/tags", links)).update);
  await shop.done((await shop.api.put(`/tags/${spare.id}/picture`, chequers)).update);
}

async function changePrices(shop: Shop, token: string): Promise<void> {
  const till = shop.gateway.client({ Authorization: `Bearer ${token}` });
  const prices = [
    { sku: "A/1 ü", price: "2.19" },
    { sku: "2002", sale_price: "3.59", ends_at: "2026-03-14" },
  ];
  await shop.done((await till.post("/prices", prices, { "Idempotency-Key": "monday" })).update);
  await till.post("/prices", [{ sku: "A/1 ü", price: "2.39", starts_at: "2026-03-16" }]);
}

async function rollOutFirmware(shop: Shop): Promise<void> {
  const signed = await sign(await makeKey(shop.gateway), 2, unsignedImage({ size: 512 }));
  const image = await shop.api.post("/firmware", signed);
  const { id } = await shop.api.post("/firmware/rollouts", { image: image.id });
  await waitFor("the rollout", async () => (await shop.api.get(`/firmware/rollouts/${id}`)).state === "done");
}

async function make(folder: string): Promise<void> {
  const shop = await Shop.start({ ...releaseStore, gateway: { clock: madeAt } });
  const { api, gateway, sim } = shop;
  await api.patch("/settings", { store_name: "Eckladen", locale: "de-DE", time_zone: "Europe/Berlin" });
  await api.post("/users", { ...staff, role: "pricer" });
  const { token } = await api.post("/tokens", { name: "till", role: "pricer" });
  await addProducts(api);
  await addTemplate(api);
  await linkTags(shop);
  await changePrices(shop, token);
  await rollOutFirmware(shop);

  const glass: Record<string, string> = {};
  for (const tag of await sim.tags()) {
    await shop.until(tag, { state: "shown", firmware: 2 });
    glass[tag.id] = pixelHash(await sim.glass(tag.id));
  }
  await sim.stop();
  // With the tags gone nothing can fault, so this is never called.
  await api.post("/webhooks", { url: `http://127.0.0.1:${await freePort()}/faults`, events: ["tag.fault"] });
  await gateway.stop();

  const backup = join(temporaryFolder(), "inkrail.db");
  await succeed("backup", backup, "--data", gateway.data);
  writeFileSync(join(folder, "inkrail.db.gz"), gzipSync(readFileSync(backup), { level: 9 }), { flag: "wx" });
  writeFileSync(join(folder, "known.json"), `${JSON.stringify({ token, glass }, null, 2)}\n`);
}

if (process.argv.length !== 3) {
  console.error("usage: make-release-database.ts FOLDER");
  process.exit(2);
}
make(process.argv[2]);
