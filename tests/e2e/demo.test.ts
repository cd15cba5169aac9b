import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { test } from "node:test";
import { assertDemoChangesAPrice } from "./support/demo.js";
import { Program, temporaryFolder, waitFor } from "./support/process.js";
import { allPanels } from "./support/sim.js";

test("the demo starts when its ports are in use, its curl line changes a label, and Ctrl-C leaves nothing", async (t) => {
  const otherServer = createServer().listen(0, "127.0.0.1");
  await once(otherServer, "listening");
  t.after(() => otherServer.close());
  const taken = `${(otherServer.address() as AddressInfo).port}`;
  const folder = temporaryFolder();
  const demo = new Program("scripts/demo", [taken, taken], {
    env: { INKRAIL_BUILD: process.env.INKRAIL_BUILD ?? "build", TMPDIR: folder },
  });
  t.after(() => demo.end("SIGTERM"));
  await waitFor(
    "the demo's instructions",
    () => demo.stdout.includes("Ctrl-C") || demo.outcome !== undefined,
  );
  assert.equal(demo.outcome, undefined, demo.stderr);

  const [, gateway, token] = demo.stdout.match(/Dashboard +(\S+)\/sign-in#token=(\S+)/) ?? [];
  const headers = { authorization: `Bearer ${token}` };
  const { items: tags } = await (await fetch(`${gateway}/api/v1/tags`, { headers })).json();
  assert.deepEqual(new Set(tags.map((tag: any) => tag.panel)), new Set(allPanels));
  assert.equal(new Set(tags.map((tag: any) => tag.sku).filter(Boolean)).size, tags.length);

  await assertDemoChangesAPrice(demo);

  const children = execSync(`cat /proc/${demo.child.pid}/task/*/children`).toString().trim().split(" ");
  assert.equal(children.length, 2, "the gateway and the simulator");
  await demo.end("SIGINT");
  assert.equal(demo.outcome, 0, demo.stderr);
  for (const pid of children) assert.throws(() => process.kill(Number(pid), 0), { code: "ESRCH" });
  assert.deepEqual(readdirSync(folder), []);
});
