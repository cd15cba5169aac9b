// Runs the commands of docs/getting-started.md as they are written, but on free ports and in another home folder.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { Program, binary, freePort, temporaryFolder, waitFor } from "./support/process.js";
import { differingPixels } from "./support/sim.js";

test("the getting-started page puts a price list on a tag, and changes a price", async (t) => {
  const [gatewayAddress, shelfAddress] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const page = readFileSync("docs/getting-started.md", "utf8")
    .replaceAll("127.0.0.1:8080", gatewayAddress)
    .replaceAll("127.0.0.1:8081", shelfAddress);
  const [build, serve, simulate, ...steps] = [...page.matchAll(/^```sh\n(.*?)\n```$/gms)].map(
    ([, text]) => text,
  );
  assert.equal(build, "scripts/build");

  const home = temporaryFolder();
  const env = { HOME: home, PATH: `${dirname(binary("inkrail"))}:${process.env.PATH}`, no_proxy: "*" };
  const terminal = (script: string) => new Program("bash", ["-e", "-o", "pipefail", "-c", script], { env });
  async function startServer(command: string): Promise<void> {
    const program = terminal(`exec ${command}`);
    t.after(() => program.end("SIGTERM"));
    await waitFor(command, () => program.stdout.includes("http://") || program.outcome !== undefined);
    assert.equal(program.outcome, undefined, program.stderr);
  }
  await startServer(`${serve} --listen ${gatewayAddress} --link-listen 127.0.0.1:0`);
  await startServer(`${simulate} --listen ${shelfAddress} --fast-refresh`);

  const user = terminal(steps.join("\n"));
  await user.ended;
  assert.equal(user.outcome, 0, user.stdout + user.stderr);
  assert.equal(user.stdout.match(/"shown":1,[^}]*"done":true/g)?.length, 2, user.stdout);

  const token = readFileSync(join(home, "inkrail-data/admin.token"), "utf8").trim();
  const get = (url: string) => fetch(`http://${url}`, { headers: { authorization: `Bearer ${token}` } });
  const picture = async (url: string) => Buffer.from(await (await get(url)).arrayBuffer());
  const [{ id }] = (await (await get(`${gatewayAddress}/api/v1/tags?sku=1001`)).json()).items;
  const glass = await picture(`${shelfAddress}/tags/${id}/glass.png`);
  assert.equal((await (await get(`${gatewayAddress}/api/v1/products/1001`)).json()).price, "2.19");
  assert.equal(differingPixels(glass, await picture(`${gatewayAddress}/api/v1/tags/${id}/label.png`)), 0);
  assert.notEqual(differingPixels(glass, readFileSync(join(home, "label.png"))), 0);
});
