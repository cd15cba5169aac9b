// A gateway with a watched folder, whose waits are skipped by moving its clocks.
import { existsSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { type GatewayOptions, startGateway, temporaryFolder, waitFor } from "./gateway.js";

export async function startWatching(test: TestContext, options: GatewayOptions = {}) {
  const folder = temporaryFolder();
  const gateway = await startGateway(test, { ...options, args: ["--import-dir", folder] });

  /** Waits until the file has been moved aside, and gives the latest import. */
  async function taken(name: string) {
    await waitFor(`${name} to be taken`, () => {
      gateway.passTime(250);
      return !existsSync(join(folder, name));
    });
    return (await gateway.api.get("/imports?source=folder&limit=1")).items[0];
  }

  function drop(name: string, content: string) {
    writeFileSync(join(folder, "upload.part"), content);
    renameSync(join(folder, "upload.part"), join(folder, name));
    return taken(name);
  }

  return { gateway, folder, taken, drop };
}
