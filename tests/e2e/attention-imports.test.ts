// The work list's items for the watched folder. The unit tests import_usual_time and import_list_key have the rules.
import assert from "node:assert/strict";
import { closeSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { type Gateway, waitFor } from "./support/gateway.js";
import { startWatching } from "./support/watched-folder.js";

const HOUR = 3_600_000;
const GOOD = "sku,name,price\n1,Tea,2.00\n";
const ONE_BAD_ROW = `${GOOD}2,Jam,dear\n`;
const LETTER = "Dear shop,\nhello\n";

/** Waits until the items about imports are just these, each as "KIND DETAIL", and gives them. */
function listed(gateway: Gateway, ...patterns: RegExp[]) {
  return waitFor(`the items ${patterns}`, async () => {
    const items = (await gateway.api.list("/attention")).filter(({ kind }) => kind.startsWith("import_"));
    const lines = items.map(({ kind, detail }) => `${kind} ${detail}`).sort();
    assert.equal(lines.length, patterns.length, `${lines}`);
    for (const [index, pattern] of patterns.entries()) assert.match(lines[index], pattern);
    return items;
  });
}

// They mostly wait for the gateway's next look into its folder.
describe("the watched folder on the work list", { concurrency: true }, () => {
  test("a refused file or skipped rows are listed until a good file of the same list comes", async (t) => {
    const { gateway, drop } = await startWatching(t);
    const refused = /^import_refused .*"dept-1_20260301.csv" was refused: .*column\.sku/;
    await drop("dept-1_20260301.csv", LETTER);
    await drop("dept-2_20260301.csv", ONE_BAD_ROW);
    const before = await listed(
      gateway,
      refused,
      /^import_skipped .*dept-2.*1 row was skipped \(row 3: .*dear/,
    );
    await gateway.restart();
    assert.deepEqual(await listed(gateway, refused, /^import_skipped/), before);

    await drop("dept-2_20260302.csv", GOOD);
    await gateway.api.post("/imports?name=dept-1.csv&dry_run=1", GOOD);
    await gateway.api.post("/imports?name=dept-1.csv", ONE_BAD_ROW);
    await listed(gateway, refused);
    await gateway.api.post("/imports?name=20260301T060000Z-dept-1_20260301.csv", GOOD);
    await listed(gateway);
  });

  test("a list that misses its usual time is listed until it comes or is forgotten", async (t) => {
    const { gateway, drop } = await startWatching(t, { clock: "2026-03-02T05:00:00Z" }); // A Monday.
    await gateway.api.patch("/settings", { time_zone: "Europe/Berlin" });
    const pass = (instant: string) => gateway.passTime(Date.parse(instant) - gateway.now().getTime());
    const expected = async () =>
      (await gateway.api.list("/imports/lists")).map((list) => list.expected_by?.slice(0, 13));
    for (const day of [2, 3, 4]) {
      pass(`2026-03-0${day}T05:10:00Z`);
      await drop(`export-${day + 6}.csv`, GOOD);
      assert.deepEqual(await expected(), [day < 4 ? undefined : "2026-03-05T05"]);
    }
    pass("2026-03-05T07:00:00Z");
    await listed(
      gateway,
      /^import_late .*expected by 2026-03-05 06:\d\d.*"export-10.csv", at 2026-03-04 06:/,
    );
    await drop("export-11.csv", LETTER);
    await listed(gateway, /^import_refused/);
    gateway.passTime(30 * HOUR);
    await listed(gateway, /^import_late/, /^import_refused/);

    const [{ id }] = await gateway.api.list("/imports/lists");
    const pricer = await gateway.as("pricer");
    await pricer.delete(`/imports/lists/${id}`);
    await listed(gateway);
    await pricer.refuses(404, /no list/, "DELETE", `/imports/lists/${id}`);
    const [entry] = await gateway.api.list("/audit?q=forgotten");
    assert.deepEqual(
      [entry.actor, entry.action, entry.subjects],
      ["token:pricer-1", "list.forgotten", ["export-11.csv"]],
    );
  });

  test("a file left open is listed until it is finished, and is then no fault of a list that has gone on", async (t) => {
    const { gateway, folder, drop, taken } = await startWatching(t);
    const writer = openSync(join(folder, "prices_20260301.csv"), "w");
    writeSync(writer, GOOD);
    await waitFor("the file to be passed over", async () => {
      gateway.passTime(5000);
      return (await gateway.api.get("/attention?kind=import_stuck")).total;
    });
    await drop("prices_20260302.csv", GOOD);
    await listed(gateway, /^import_stuck .*"prices_20260301.csv".*still open/);
    closeSync(writer);
    assert.equal((await taken("prices_20260301.csv")).skipped, 1);
    await listed(gateway);
  });
});
