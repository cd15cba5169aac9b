import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { makeKey, sign, unsignedImage } from "../e2e/support/firmware.js";
import { BrowserShop, OAT_MILK } from "./support/shop.js";

let shop: BrowserShop;
let key: string;
before(async () => {
  shop = await BrowserShop.stocked({ tags: { "hink-e0154a139": 2 } });
  key = await makeKey(shop.gateway);
  await Promise.all(shop.tags.map((id) => shop.link(id, OAT_MILK.sku)));
});
after(() => shop.close());

test("an unsigned image is refused, and a signed one is rolled out to every tag", async (t) => {
  const ada = await shop.admin(t, "/settings/firmware");
  ada.expectRefusal(422, "/firmware");
  await ada.chooseFile("Upload image", "tag.bin", unsignedImage());
  await ada.seesToast(/not signed/);

  await ada.chooseFile("Upload image", "tag.img", await sign(key, 2, unsignedImage({ size: 2000 })));
  await ada.press("Roll out version 2 for simulated");
  await ada.fill({ "Try it first on": "1" });
  await ada.confirm("Start");
  await ada.sees("Done", ada.card("Rollouts"));
  await ada.sees(/On 2 of 2 tags/);
  await ada.assertAccessible();
  for (const id of shop.tags) assert.equal((await shop.api.get(`/tags/${id}`)).firmware, 2);
});
