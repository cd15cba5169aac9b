// One emulated tag's life with the commands that its owner would use: provision, flash, sign, roll out.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { image, withImages } from "./support/images.js";
import { smallPanel } from "./support/shop.js";
import { startSim } from "./support/sim.js";

async function succeed(...args: string[]): Promise<void> {
  const run = await inkrail(args);
  assert.equal(run.code, 0, run.stderr);
}

for (const [build, board, wired] of [
  ["tag-solum-m3", "solum-m3", false],
  ["wired-tag-nrf52dk", "nrf52dk", true],
] as const) {
  test(
    `${build} is provisioned, shows a price, and is upgraded through a power cut`,
    withImages,
    async (t) => {
      const folder = temporaryFolder();
      const [port, identity, key, signed] = ["port", "tag.hex", "release", "tag.img"].map((name) =>
        join(folder, name),
      );
      const gateway = await startGateway(t, {
        args: ["--cycle", "0.5", ...(wired ? ["--serial", port] : [])],
      });
      const address = ["--gateway", gateway.url, "--token-file", gateway.tokenFile];
      const id = "00c0ffee00c0ffee";
      const waitForTag = (fields: object) =>
        waitFor(`the tag to be ${JSON.stringify(fields)}`, async () => {
          const tag = await gateway.api.get(`/tags/${id}`);
          assert.deepEqual(tag, { ...tag, ...fields });
          return true;
        });

      await gateway.api.put("/products/oats", { name: "Rolled oats", price: "1.89" });
      const hardware = ["--board", board, "--panel", smallPanel, ...(wired ? ["--wired"] : [])];
      await succeed("provision", ...address, ...hardware, "--id", id, "--sku", "oats", "--out", identity);
      const tag = [
        "--tag-elf",
        `${image(`${build}.elf`)},identity=${identity}${wired ? `,serial=${port}` : ""}`,
      ];
      const accessPoint = wired ? ["--access-points", "0"] : ["--ap-elf", image("ap-nrf52840dk.elf")];
      const sim = await startSim({ gateway, args: [...tag, ...accessPoint] }, t);
      await waitForTag({ state: "shown" });
      await sim.assertShelfIsRight();

      await succeed("firmware", "keygen", key);
      await succeed("firmware", "trust", `${key}.pub`, "--data", gateway.data);
      const signing = ["--key", `${key}.key`, "--image-version", "1000", "--out", signed];
      await succeed("firmware", "sign", image(`${build}.bin`), ...signing);
      await sim.powerCut(id, 3000); // Partway through writing the image, a word at a time.
      await succeed("firmware", "rollout", signed, ...address);
      await waitForTag({ firmware: 1000, state: "shown" });
      assert.equal((await sim.tag(id)).power_cuts, 1);

      const { update } = await gateway.api.post("/prices", [{ sku: "oats", price: "2.15" }]);
      assert.ok((await gateway.api.get(`/updates/${update}?wait=180`)).done);
      await sim.assertShelfIsRight();
    },
  );
}
