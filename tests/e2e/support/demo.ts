// Checks a running demo, whether it was started from the checkout, a package or an image.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { type Program, waitFor } from "./process.js";
import { differingPixels } from "./sim.js";

/** Runs the curl line that the demo prints, and waits for the new price on the simulated glass. */
export async function assertDemoChangesAPrice(demo: Program): Promise<void> {
  const curl = await waitFor("the demo's curl line", () => {
    assert.equal(demo.outcome, undefined, demo.stderr);
    return /^ *(curl .*)$/m.exec(demo.stdout)?.[1];
  });
  const [shelf, gateway, token, sku] = [
    /Shelf +(\S+)\//,
    /curl (\S+)\/prices/,
    /Bearer (\S+)'/,
    /"sku":"(.*?)"/,
  ].map((pattern) => pattern.exec(demo.stdout)?.[1]);
  const get = (url) => fetch(url, { headers: { authorization: `Bearer ${token}` } });
  const picture = async (url) => Buffer.from(await (await get(url)).arrayBuffer());
  const [{ id }] = (await (await get(`${gateway}/tags?sku=${sku}`)).json()).items;
  const before = await picture(`${gateway}/tags/${id}/label.png`);

  const { update } = JSON.parse(
    execFileSync("bash", ["-c", `${curl} --silent --noproxy '*'`], { encoding: "utf8" }),
  );
  assert.ok((await (await get(`${gateway}/updates/${update}?wait=120`)).json()).done);
  const glass = await picture(`${shelf}/tags/${id}/glass.png`);
  assert.equal(differingPixels(glass, await picture(`${gateway}/tags/${id}/label.png`)), 0);
  assert.notEqual(differingPixels(glass, before), 0);
}
