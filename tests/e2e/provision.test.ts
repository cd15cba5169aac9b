import assert from "node:assert/strict";
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inkrail, startGateway, temporaryFolder } from "./support/gateway.js";

function provision(gateway, out, ...args) {
  return inkrail([
    "provision",
    "--gateway",
    gateway.url,
    "--token-file",
    gateway.tokenFile,
    "--out",
    out,
    ...args,
  ]);
}

/** The identity in an Intel HEX file. Checks each line's checksum, and that it goes to the identity's flash page. */
function readRecord(file) {
  const lines = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => Buffer.from(line.slice(1), "hex"));
  for (const line of lines) assert.equal(line.reduce((sum, byte) => sum + byte) % 256, 0);
  assert.equal(lines[0].readUInt16BE(4) * 65536 + lines[1].readUInt16BE(1), 0x1d000);
  return Buffer.concat(lines.slice(1).map((line) => line.subarray(4, -1)));
}

test("provision enrols a tag, keeps its key in one private file, and warns before the erase", async (t) => {
  const gateway = await startGateway(t);
  const keys = new Set();
  for (const [tool, erase] of [
    ["probe-rs", "erase --chip nRF52811"],
    ["openocd", "mass_erase"],
    ["nrfjprog", "--recover"],
  ]) {
    const out = join(temporaryFolder(), "shelf 1.hex");
    const run = await provision(
      gateway,
      out,
      "--panel",
      "bwr-2in9",
      "--board",
      "solum-m3",
      "--tool",
      tool,
      "--channel",
      "50",
    );
    assert.equal(run.code, 0, run.stderr);
    const record = readRecord(out);
    const id = record.readBigUInt64LE(4).toString(16).padStart(16, "0");
    const key = record.subarray(12, 28).toString("hex");
    keys.add(key);
    assert.deepEqual([...record.subarray(28, 33)], [50, 0, 0, 0, 8]);
    assert.equal(statSync(out).mode & 0o777, 0o600);
    assert.equal((await gateway.api.get(`/tags/${id}`)).panel, "bwr-2in9");
    assert.match(
      run.stdout,
      new RegExp(`${id}.*UICR.*${erase}.*boot-solum-m3.hex.*tag-solum-m3.hex.*'${out}'`, "s"),
    );
    assert.ok(!run.stdout.includes(key));

    const again = await provision(gateway, out, "--panel", "bwr-2in9");
    assert.match(again.stderr, /exists already/);
    assert.deepEqual(readRecord(out), record);
  }
  assert.equal(keys.size, 3);
});

test("a refused provision leaves no file and no tag", async (t) => {
  const gateway = await startGateway(t);
  const out = join(temporaryFolder(), "tag.hex");
  for (const [code, cause, ...args] of [
    [2, /--panel: must be one of hink/, "--panel", "crt"],
    [2, /--board/, "--panel", "bwr-2in9", "--board", "uno"],
    [2, /--wired/, "--panel", "bwr-2in9", "--board", "solum-m3", "--wired"],
    [2, /--channel/, "--panel", "bwr-2in9", "--channel", "81"],
    [2, /--id/, "--panel", "bwr-2in9", "--id", "12"],
    [1, /sku/, "--panel", "bwr-2in9", "--sku", "unknown"],
  ]) {
    const run = await provision(gateway, out, ...args);
    assert.equal(run.code, code);
    assert.match(run.stderr, cause as RegExp);
    assert.ok(!existsSync(out));
  }
  assert.equal((await gateway.api.get("/tags")).total, 0);
});
