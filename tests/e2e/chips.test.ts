// The ELF files that users flash, access point and tags together, between the real gateway and the glass.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder } from "./support/gateway.js";
import { image, withImages } from "./support/images.js";
import { type Shop, openShop } from "./support/shop.js";
import { datasheetPanels } from "./support/sim.js";

const accessPoint = ["--ap-elf", image("ap-nrf52840dk.elf")];

function tag(elf: string, panel: string, serial?: string): string[] {
  return ["--tag-elf", `${image(elf)},panel=${panel}${serial ? `,serial=${serial}` : ""}`];
}

async function assertPriceReachesEveryGlass(shop: Shop, tagCount: number): Promise<void> {
  assert.equal(shop.linkedTags.length, tagCount);
  await shop.assertShown();
  const glasses = () => Promise.all(shop.linkedTags.map(({ id }) => shop.sim.glass(id)));
  const before = await glasses();

  await shop.done(await shop.setPrice(shop.linkedTags, "2.15"));
  await shop.sim.assertShelfIsRight();
  for (const [index, glass] of (await glasses()).entries()) assert.notDeepEqual(glass, before[index]);
}

test("a price reaches all five panels on the nRF52811", withImages, async (t) => {
  const tags = datasheetPanels.flatMap((panel) => tag("tag-solum-m3.elf", panel));
  await assertPriceReachesEveryGlass(await openShop(t, { args: [...accessPoint, ...tags] }), 5);
});

test("a price reaches both kits and a 3-wire panel, by serial port and with loss", withImages, async (t) => {
  const args = [
    ...accessPoint,
    ...tag("tag-nrf52dk.elf", "hink-e042a90"),
    ...tag("tag-nrf52840dk.elf", "bwr-2in9"),
    ...tag("solum-m3+three-wire/tag-solum-m3.elf", "hink-e0154a139"),
  ];
  const serial = join(temporaryFolder(), "access-point");
  await assertPriceReachesEveryGlass(await openShop(t, { serial, loss: 0.1, args }), 3);
});

test("a price reaches a wired tag on either kit", withImages, async (t) => {
  const ports = ["first", "second"].map((name) => join(temporaryFolder(), name));
  const args = [
    ...tag("wired-tag-nrf52dk.elf", "hink-e075a41", ports[0]),
    ...tag("wired-tag-nrf52840dk.elf", "hink-e0154a139", ports[1]),
  ];
  const gateway = { args: ports.flatMap((port) => ["--serial", port]) };
  await assertPriceReachesEveryGlass(await openShop(t, { gateway, accessPoints: 0, args }), 2);
});
