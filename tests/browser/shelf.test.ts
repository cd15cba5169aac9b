import assert from "node:assert/strict";
import { test } from "node:test";
import { startGateway, waitFor } from "../e2e/support/gateway.js";
import { differingPixels, startSim } from "../e2e/support/sim.js";
import { PHONE, Visitor, launchChromium } from "./support/browser.js";

test("the simulator's shelf follows the glass and the LED, pages, and puts a tag out of range", async (t) => {
  const gateway = await startGateway(t);
  const sim = await startSim({ gateway, tags: { "epd-7in5-hd": 1, "hink-e0154a139": 61 } }, t);
  const browser = await launchChromium();
  t.after(() => browser.close());
  const visitor = await Visitor.create(browser, sim.url, PHONE);
  const { page } = visitor;
  const { id } = (await sim.tags())[1];
  const figure = page.getByRole("figure").filter({ hasText: id });
  await visitor.open("/");
  await visitor.sees("1–60 of 62");
  await visitor.assertAccessible();

  await gateway.api.put("/products/tea", { name: "Tea", price: "2.49" });
  await gateway.api.patch(`/tags/${id}`, { sku: "tea" });
  await waitFor("the label on the page", async () => {
    const drawn = await figure.getByRole("img").evaluate((image: HTMLImageElement) => {
      const canvas = Object.assign(document.createElement("canvas"), { width: 152, height: 152 });
      canvas.getContext("2d")?.drawImage(image, 0, 0);
      return canvas.toDataURL().split(",")[1];
    });
    return differingPixels(Buffer.from(drawn, "base64"), await sim.label(id)) === 0;
  });
  await gateway.api.post(`/tags/${id}/locate`, {});
  await waitFor("the LED", () => figure.evaluate((element) => element.classList.contains("lit")));

  await figure.getByRole("button").click();
  await visitor.field("In radio range").uncheck();
  await visitor.assertAccessible();
  await visitor.press("Close");
  await visitor.sees("out of range");
  assert.equal((await sim.tag(id)).in_range, false);

  await visitor.press("Next");
  await visitor.sees("61–62 of 62");
  assert.equal(await page.getByRole("figure").count(), 2);
  await visitor.close();
});
