import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, before, test } from "node:test";
import { PNG } from "pngjs";
import { temporaryFolder, waitFor } from "../e2e/support/gateway.js";
import { differingPixels } from "../e2e/support/sim.js";
import { PHONE } from "./support/browser.js";
import { BrowserShop, HONEY, OAT_MILK, RYE_BREAD } from "./support/shop.js";

const folder = temporaryFolder();
const cameraFile = join(folder, "camera.y4m");

let shop: BrowserShop;
before(async () => {
  const fakeCamera = [
    "--use-fake-device-for-media-stream",
    `--use-file-for-fake-video-capture=${cameraFile}`,
  ];
  shop = await BrowserShop.stocked({ tags: { "bwr-4in2": 3 }, chromiumArgs: fakeCamera });
});
afterEach(() =>
  shop.api.patch(
    "/tags",
    shop.tags.map((id) => ({ id, sku: null, location: null })),
  ),
);
after(() => shop.close());

function linkedSkus(): Promise<(string | null)[]> {
  return Promise.all(shop.tags.map(async (id) => (await shop.api.get(`/tags/${id}`)).sku));
}

test("a hand scanner links tag after tag on a phone, faster than the gateway answers", async (t) => {
  const [first, second, third] = shop.tags;
  const ada = await shop.admin(t, "/link", PHONE);
  await ada.page.getByRole("heading", { name: "Link", exact: true }).click(); // Takes the focus away.
  const scans = [first, OAT_MILK.gtins[0], second.toUpperCase(), RYE_BREAD.sku, third, HONEY.gtins[0]];
  await ada.page.keyboard.type(`${scans.join("\n")}\n`);

  const links = ada.card("Just linked").getByRole("listitem");
  for (const id of shop.tags) await ada.sees("Shown", links.filter({ hasText: id }));
  assert.deepEqual(await linkedSkus(), [OAT_MILK.sku, RYE_BREAD.sku, HONEY.sku]);
  await shop.sim.assertShelfIsRight();
  await ada.assertAccessible();

  await ada.press("Undo linking Rye bread");
  await links.filter({ hasText: second }).waitFor({ state: "detached" });
  assert.deepEqual(await linkedSkus(), [OAT_MILK.sku, null, HONEY.sku]);
});

test("a run of scans gets one location, and undoing a link restores the earlier one", async (t) => {
  const [first, second, third] = shop.tags;
  const locations = () =>
    Promise.all(shop.tags.map(async (id) => (await shop.api.get(`/tags/${id}`)).location));
  await shop.api.patch(
    "/tags",
    [second, third].map((id) => ({ id, location: "Drawer" })),
  );
  const ada = await shop.admin(t, "/link", PHONE);
  const scan = (...codes: string[]) => ada.page.keyboard.type(`${codes.join("\n")}\n`);

  await ada.press("Set location");
  await scan(first);
  await ada.sees("That is a tag's id. Type where the tag hangs.");
  await ada.fill({ Location: "Aisle 4" });
  await ada.confirm("Save");
  await scan(first, OAT_MILK.sku, second, RYE_BREAD.sku);
  await ada.sees(second, ada.card("Just linked"));
  assert.deepEqual(await locations(), ["Aisle 4", "Aisle 4", "Drawer"]);

  await ada.press("Change location");
  await ada.fill({ Location: "" });
  await ada.confirm("Save");
  await scan(third, HONEY.gtins[0]);
  await ada.sees(third, ada.card("Just linked"));
  await ada.press("Undo linking Rye bread");
  await ada.button("Undo linking Rye bread").waitFor({ state: "detached" });
  assert.deepEqual(await locations(), ["Aisle 4", "Drawer", "Drawer"]);
});

test("a wrong or missed scan links nothing", async (t) => {
  const [first, second] = shop.tags;
  const ada = await shop.admin(t, "/link", PHONE);
  const scan = (code: string) => ada.page.keyboard.type(`${code}\n`);

  await scan(OAT_MILK.gtins[0]);
  await ada.sees(/is not a tag\. Scan the tag first/);
  await scan(first);
  await scan("4000000000006");
  await ada.sees(/No product has the code or the name “4000000000006”/);
  await scan("00000000000000ff");
  await ada.sees("The tag 00000000000000ff is not enrolled.");
  await scan(OAT_MILK.gtins[0]);
  await ada.sees(/Scan the tag first/);
  assert.deepEqual(await linkedSkus(), [null, null, null]);

  await scan(second);
  await scan("honey");
  await ada.press(/^Heather honey/);
  await ada.sees("Heather honey", ada.card("Just linked"));
  assert.deepEqual(await linkedSkus(), [null, HONEY.sku, null]);
});

test("from a product's page, every scanned tag gets that product", async (t) => {
  const ada = await shop.admin(t, `/products/${RYE_BREAD.sku}`);
  await ada.follow("Link a tag");
  await ada.sees("Every tag that you scan gets this product");
  await ada.page.keyboard.type(`${shop.tags[0]}\n${shop.tags[2]}\n`);
  await ada.sees(shop.tags[2], ada.card("Just linked"));
  assert.deepEqual(await linkedSkus(), [RYE_BREAD.sku, null, RYE_BREAD.sku]);
});

/** A one-frame grey video of a picture, for Chromium to use as its camera. */
function videoOf(picture: Buffer): Buffer {
  const { width, height, data } = PNG.sync.read(picture);
  // The green channel serves as brightness. 128 in both colour planes is grey.
  const luma = Buffer.from(data.filter((_, at) => at % 4 === 1));
  const header = `YUV4MPEG2 W${width} H${height} F5:1 Ip A1:1 C420jpeg\nFRAME\n`;
  return Buffer.concat([Buffer.from(header), luma, Buffer.alloc(luma.length / 2, 128)]);
}

// Chromium on Linux has no BarcodeDetector, so this one hands the camera's frames to zbar.
const ZBAR_DETECTOR = `window.BarcodeDetector = class {
  async detect(video) {
    const canvas = Object.assign(document.createElement("canvas"), { width: video.videoWidth, height: video.videoHeight });
    canvas.getContext("2d").drawImage(video, 0, 0);
    return (await zbar(canvas.toDataURL().split(",")[1])).map((rawValue) => ({ rawValue }));
  }
}`;

function zbar(base64: string): string[] {
  const frame = join(folder, "frame.png");
  writeFileSync(frame, Buffer.from(base64, "base64"));
  return spawnSync("zbarimg", ["--raw", "--quiet", "--nodbus", frame], { encoding: "utf8" })
    .stdout.split("\n")
    .filter(Boolean);
}

test("the camera reads the code on an unlinked tag's glass", async (t) => {
  const [tag] = shop.tags;
  // An earlier test's picture may still be on its way, so the video is made from the picture that was compared.
  const glass = await waitFor("the unlinked label", async () => {
    const now = await shop.sim.glass(tag);
    return differingPixels(now, await shop.sim.label(tag)) === 0 && now;
  });
  writeFileSync(cameraFile, videoOf(glass));

  const ada = await shop.admin(t, "/", { ...PHONE, permissions: ["camera"] });
  await ada.page.exposeFunction("zbar", zbar);
  await ada.page.addInitScript(ZBAR_DETECTOR);
  await ada.open(`/link?sku=${OAT_MILK.sku}`);
  await ada.sees("Every tag that you scan gets this product");
  await ada.press("Scan with the camera");
  await ada.sees(tag, ada.card("Just linked"));
  await ada.press("Stop the camera");
  assert.deepEqual(await linkedSkus(), [OAT_MILK.sku, null, null]);
});
