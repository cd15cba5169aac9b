// Past imports, and a watched folder with files left open and old files. The unit test import_folder has the times.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { closeSync, openSync, readdirSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inkrail, startGateway, temporaryFolder, waitFor } from "./support/gateway.js";
import { startWatching } from "./support/watched-folder.js";

const DAY = 86_400_000;
const HEADER = "sku,name,price\n";

test("files from the folder, the API and the command are kept with their answers, and dry runs are not", async (t) => {
  const { gateway, drop } = await startWatching(t);
  const { api } = gateway;
  await drop("till.csv", `${HEADER}1,Tea,2.00\n2,Jam,dear\n`);
  await drop("letter.txt", "Dear shop,\nhello\n");
  const answer = await api.post("/imports", `${HEADER}1,Tea,2.10\n`);
  await api.post("/imports?dry_run=1", `${HEADER}1,Tea,2.20\n`);
  await api.refuses(422, /column\.sku/, "POST", "/imports?dry_run=1", "a,b\nc,d\n");
  const strict = await api.refuses(
    422,
    /^strict/,
    "POST",
    "/imports?strict=1&name=new.csv",
    `${HEADER}3,,1.00\n`,
  );
  const file = join(temporaryFolder(), "by hand.csv");
  writeFileSync(file, `${HEADER}1,Tea,2.10\n`);
  assert.equal((await inkrail(["import", file, "--data", gateway.data])).code, 0);

  const viewer = await gateway.as("viewer");
  const imports = await viewer.list("/imports?limit=2");
  assert.deepEqual(
    imports.map((past) => [past.source, past.by, past.name, past.error !== null, past.created, past.skipped]),
    [
      ["api", "token:admin", "by hand.csv", false, 0, 0],
      ["api", "token:admin", "new.csv", true, 0, 0],
      ["api", "token:admin", null, false, 0, 0],
      ["folder", null, "letter.txt", true, 0, 0],
      ["folder", null, "till.csv", false, 1, 1],
    ],
  );
  const kept = await viewer.get(`/imports/${answer.id}`);
  assert.deepEqual(kept, { ...kept, ...answer });
  const refused = await viewer.get(`/imports/${strict.body.id}`);
  assert.deepEqual([refused.error, refused.problems], [strict.body.detail, strict.body.problems]);
  assert.match((await viewer.get(`/imports/${imports[4].id}`)).problems[0].message, /dear/);
  assert.deepEqual(await viewer.list("/imports?q=LETTER"), [imports[3]]);
  await viewer.refuses(422, /^source/, "GET", "/imports?source=post");
  await viewer.refuses(404, /no import 99/, "GET", "/imports/99");
});

test("a kept answer is bounded and prefers errors, and a busy source pushes out only its own", async (t) => {
  const gateway = await startGateway(t);
  const { api } = gateway;
  const rows = (price: (index: number) => string) =>
    HEADER + Array.from({ length: 300 }, (_, index) => `P${index},Tea,${price(index)}\n`).join("");
  await api.post(
    "/imports",
    rows(() => "1.00"),
  );
  const jumps = await api.post(
    "/imports",
    rows((index) => (index < 290 ? "9.00" : "dear")),
  );
  const { problems, problem_count } = await api.get(`/imports/${jumps.id}`);
  const errors = problems.filter(({ severity }: any) => severity === "error");
  assert.deepEqual([problem_count, problems.length, errors.length], [300, 100, 10]);

  const wide = Array.from({ length: 1000 }, (_, index) => `${"remark ".repeat(8)}${index}`);
  const { id } = await api.post("/imports", `sku,name,price,${wide}\n1,Tea,dear,${wide}\n`);
  const { body, bytes } = await api.request("GET", `/imports/${id}`);
  assert.ok(bytes.length < 33_000, `${bytes.length} bytes`);
  assert.deepEqual([body.columns.price, body.problems.length > 0], ["price", true]);

  const copies = (source: string, count: number) =>
    `INSERT INTO imports SELECT NULL, at, '${source}', author, name, error, 0, 0, 0, 0, NULL, '{}'
     FROM imports, generate_series(1, ${count}) WHERE id = 1;`;
  const sql = copies("folder", 1) + copies("chain", 50) + copies("api", 997);
  execFileSync("sqlite3", ["-cmd", ".timeout 30000", join(gateway.data, "inkrail.db"), sql]);
  await api.post("/imports", `${HEADER}1,Tea,2.00\n`);
  const total = async (query: string) => (await api.get(`/imports${query}`)).total;
  assert.deepEqual(
    await Promise.all(["?source=api", "?source=folder", "?source=chain", ""].map(total)),
    [1000, 1, 50, 1001],
  );
  await api.refuses(404, /no longer kept/, "GET", "/imports/1");
});

test("a file left open blocks no later one, and when finished undoes none, even after a restart", async (t) => {
  const { gateway, folder, drop, taken } = await startWatching(t);
  const prices = async () =>
    (await gateway.api.list("/products")).map(({ sku, price }) => `${sku} ${price}`).sort();
  await gateway.api.put("/products/oil", { name: "Oil", price: "4.00" });
  const writer = openSync(join(folder, "first.csv"), "w");
  writeSync(writer, `${HEADER}tea,Tea,1.00\n`);
  await waitFor("the gateway to look", async () => {
    gateway.passTime(5000);
    return `${execFileSync("sqlite3", [join(gateway.data, "inkrail.db"), "SELECT name FROM folder_passed_files"])}`;
  });
  // The price of oil is only repeated, so the price book has nothing that is newer than the first file.
  await drop("second.csv", `${HEADER}tea,Tea,2.00\noil,Oil,4.00\n`);
  assert.deepEqual(await prices(), ["oil 4.00", "tea 2.00"]);

  await gateway.stop();
  writeSync(writer, "oil,Oil,3.00\njam,Jam,5.00\n");
  closeSync(writer);
  await gateway.start();
  const late = await gateway.api.get(`/imports/${(await taken("first.csv")).id}`);
  assert.deepEqual([late.name, late.created, late.skipped], ["first.csv", 1, 2]);
  assert.match(late.problems[0].message, /finished late.* 2 rows/);
  assert.deepEqual(await prices(), ["jam 5.00", "oil 4.00", "tea 2.00"]);

  await drop("first.csv", `${HEADER}tea,Tea,3.00\n`);
  assert.deepEqual(await prices(), ["jam 5.00", "oil 4.00", "tea 3.00"]);
});

test("done/ and failed/ are pruned after 30 days, and not on the word of a clock that has jumped", async (t) => {
  const { gateway, folder, drop } = await startWatching(t);
  const names = () => ["done", "failed"].flatMap((name) => readdirSync(join(folder, name)));
  await drop("good.csv", `${HEADER}1,Tea,2.00\n`);
  await drop("bad.csv", "Dear shop,\nhello\n");
  writeFileSync(join(folder, "done", "2001 notes.txt"), "not ours");

  // This one is due already, so its going shows that a pruning has run.
  const overdue = "20010101T000000Z-old.csv";
  writeFileSync(join(folder, "failed", overdue), "");
  gateway.moveClock(730 * DAY);
  gateway.passTime(DAY);
  await waitFor("a pruning", () => !names().includes(overdue));
  assert.equal(names().length, 5);

  gateway.moveClock(-730 * DAY);
  gateway.passTime(30 * DAY);
  await waitFor("the old files to go", () => names().length === 1);
  assert.deepEqual(names(), ["2001 notes.txt"]);
});
