// Templates, assets and previews through the API, and `inkrail render`.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { PNG } from "pngjs";
import { Gateway, inkrail, temporaryFolder } from "./support/gateway.js";
import { colourAt, paintedPng, templateOf } from "./support/pictures.js";
import { allPanels, differingPixels } from "./support/sim.js";

const price = { type: "price", x: 100, y: 30, width: 190, height: 90 };
const logo = { type: "picture", x: 0, y: 0, width: 40, height: 40, asset: "logo.png" };
const asJson = { Accept: "application/json" };

let gateway: Gateway;
before(async () => {
  gateway = await Gateway.start({});
});
after(() => gateway.stop());

test("panels are listed in landscape, in pages, and each can be previewed", async () => {
  const panels = await gateway.api.list("/panels?limit=3");
  assert.deepEqual(
    panels.map(({ id }) => id),
    allPanels,
  );
  for (const { id, width, height } of panels) {
    const png = PNG.sync.read(await gateway.api.get(`/preview.png?panel=${id}`));
    assert.deepEqual([png.width, png.height, width >= height], [width, height, true]);
  }
});

test("a template keeps its versions, and what GET gives can be saved again", async () => {
  const { api } = gateway;
  const first = await api.put("/templates/plain", { description: "Price only", ...templateOf(price) });
  assert.deepEqual([first.version, first.builtin, first.warnings], [1, false, []]);
  assert.equal((await api.put("/templates/plain", first)).version, 1, "nothing changed");

  const moved = templateOf({ ...price, y: 10 });
  assert.equal((await api.put("/templates/plain", moved, { "If-Match": '"1"' })).version, 2);
  await api.refuses(412, /now at version 2/, "PUT", "/templates/plain", first, { "If-Match": "1" });
  await gateway.restart();
  assert.deepEqual((await api.get("/templates/plain")).layouts, moved.layouts);
  assert.deepEqual((await api.get("/templates/plain?version=1")).layouts, first.layouts);
  assert.deepEqual(
    (await api.list("/templates/plain/versions")).map(({ version }) => version),
    [2, 1],
  );
  assert.equal((await api.get("/templates?q=PLA")).total, 1);

  await api.delete("/templates/plain");
  await api.refuses(404, /no template "plain"/, "GET", "/templates/plain");
  assert.equal((await api.put("/templates/plain", first)).version, 3, "a version's number is not used again");
});

test("a built-in template can be overridden and brought back", async () => {
  const { api } = gateway;
  const preview = () => api.get("/preview.png?panel=bwr-2in9");
  const original = await preview();
  const copy = await api.put("/templates/copy", await api.get("/templates/default"));
  assert.deepEqual(copy.warnings, []);
  assert.equal(differingPixels(await api.get("/preview.png?panel=bwr-2in9&template=copy"), original), 0);

  await api.put("/templates/default", templateOf(price));
  assert.notEqual(differingPixels(await preview(), original), 0);
  await api.delete("/templates/default");
  assert.equal(differingPixels(await preview(), original), 0);
  assert.equal((await api.get("/templates/default")).builtin, true);
});

test("a faulty template is refused by element and cause, and nothing is saved", async () => {
  const { api } = gateway;
  const misspelt = templateOf(price, { ...price, type: "text", id: "title", text: "{nmae}" });
  const cause = /^layouts\[0\]\.elements\[1\] \(title\): text: there is no field \{nmae\}/;
  const { body } = await api.refuses(422, cause, "PUT", "/templates/bad", misspelt);
  assert.deepEqual([body.layout, body.element], [0, 1]);
  await api.refuses(422, cause, "POST", "/preview", { panel: "bwr-2in9", template: misspelt });
  await api.refuses(413, /at most 64/, "PUT", "/templates/bad", templateOf(...Array(65).fill(price)));
  await api.refuses(413, /256 KiB/, "PUT", "/templates/bad", templateOf(...Array(6000).fill(price)));
  await api.refuses(422, /^name:/, "PUT", "/templates/a%20b", templateOf(price));
  await api.refuses(404, /no template/, "GET", "/templates/bad");
});

test("saving warns of problems in drawing the sample product", async () => {
  const { warnings } = await gateway.api.put("/templates/tight", templateOf({ ...price, width: 9 }));
  assert.deepEqual(
    warnings.map(({ code, element, panel }: any) => [code, element, panel]),
    [["price_does_not_fit", 0, "bwr-2in9"]],
  );
});

test("a preview takes a stored product, an unsaved one, and a look", async () => {
  const { api } = gateway;
  const product = { name: "Rye {price} \u{10FFFD}", price: "2.50", quantity: "500 g" };
  await api.put("/products/a%2Fb", product);
  const stored = await api.request("GET", "/preview.png?panel=bwr-4in2&sku=a%2Fb");
  assert.equal(stored.headers["inkrail-warnings"], "missing_character");
  const unsaved = await api.post(
    "/preview",
    { panel: "bwr-4in2", product: { ...product, sku: "a/b" } },
    asJson,
  );
  assert.equal(differingPixels(Buffer.from(unsaved.png, "base64"), stored.bytes), 0);
  assert.match(unsaved.warnings[0].message, /U\+10FFFD/);

  const template = templateOf({ type: "box", x: 0, y: 0, width: 9, height: 9, when: ["offer"] }, price);
  const shown = async (look: string) =>
    (await api.post("/preview", { panel: "bwr-2in9", sku: "a/b", template, look }, asJson)).visible;
  assert.deepEqual([await shown("regular"), await shown("offer")], [[1], [0, 1]]);
  const turned = await api.post("/preview", { panel: "bwr-2in9", rotation: 90 }, asJson);
  assert.deepEqual([turned.width, turned.height], [128, 296]);

  await api.refuses(404, /^sku:/, "GET", "/preview.png?panel=bwr-2in9&sku=nothing");
  await api.refuses(404, /^template:/, "GET", "/preview.png?panel=bwr-2in9&template=nothing");
  await api.refuses(422, /^panel:/, "GET", "/preview.png?panel=huge");
  await api.refuses(422, /^rotation:/, "GET", "/preview.png?panel=bwr-2in9&rotation=45");
  await api.refuses(422, /^product\.price/, "POST", "/preview", {
    panel: "bwr-2in9",
    product: { price: "-1" },
  });
});

test("a preview follows a product's card price, multi-buy and sold_out", async () => {
  const box = { type: "box", x: 0, y: 0, width: 9, height: 9 };
  const conditions = ["card_price", "multi_buy", "conditional_price", "sold_out", "markdown", "anchor_price"];
  const template = templateOf(...conditions.map((name) => ({ ...box, when: [name] })));
  const holding = async (more: object) => {
    const { visible } = await gateway.api.post("/preview", { panel: "bwr-2in9", template, ...more }, asJson);
    return visible.map((index: number) => conditions[index]);
  };
  const product = (more: object) => holding({ product: { name: "Tea", price: "3.00", ...more } });
  assert.deepEqual(await product({}), []);
  assert.deepEqual(await product({ card_price: "2.50" }), ["card_price", "conditional_price"]);
  assert.deepEqual(await product({ multi_buy: { quantity: 3, pay_for: 2 } }), [
    "multi_buy",
    "conditional_price",
  ]);
  assert.deepEqual(await product({ sold_out: true, anchor_price: "2.90" }), ["sold_out", "anchor_price"]);
  assert.deepEqual(await holding({ look: "markdown" }), ["markdown"]);
});

test("every listed field and condition can be used", async () => {
  const { fields, conditions } = await gateway.api.get("/template-fields");
  const box = { x: 0, y: 0, width: 296, height: 20 };
  const template = templateOf(
    ...fields.map(({ name }: any) => ({ type: "text", ...box, text: `{${name}}` })),
    ...conditions.map(({ name }: any) => ({ type: "line", ...box, when: [name] })),
  );
  assert.ok(
    (await gateway.api.post("/preview", { panel: "bwr-2in9", template }, asJson)).visible.length > 20,
  );
});

test("an asset shows in its templates, follows a new upload, and cannot go while in use", async () => {
  const { api } = gateway;
  const corner = async () => colourAt(await api.get("/preview.png?panel=bwr-2in9&template=branded"), 20, 20);
  await api.refuses(422, /no asset "logo.png"/, "PUT", "/templates/branded", templateOf(logo, price));
  const asset = await api.put(
    "/assets/logo.png",
    paintedPng(1000, 1000, () => 0xff0000),
  );
  assert.deepEqual([asset.width, asset.height], [880, 880]);
  await api.put("/templates/branded", templateOf(logo, price));
  assert.equal(await corner(), 0xff0000);
  await api.put(
    "/assets/logo.png",
    paintedPng(8, 8, () => 0),
  );
  assert.equal(await corner(), 0);
  assert.equal(colourAt(await api.get("/assets/logo.png"), 7, 7), 0);

  await api.refuses(409, /"branded" uses/, "DELETE", "/assets/logo.png");
  await api.refuses(415, /neither a PNG nor a JPEG/, "PUT", "/assets/logo.png", "<svg/>");
  await api.refuses(
    413,
    /8193 x 1 pixels/,
    "PUT",
    "/assets/logo.png",
    paintedPng(8193, 1, () => 0),
  );
  await api.delete("/templates/branded");
  await api.delete("/assets/logo.png");
  assert.deepEqual(await api.list("/assets"), []);
});

test("inkrail render draws what the gateway does", async () => {
  const output = join(temporaryFolder(), "label.png");
  const product = { sku: "7", name: "Oat drink", price: "1.89", quantity: "750 ml" };
  const wanted = await gateway.api.post("/preview", { panel: "bwr-2in66", product });
  const difference = async (flags: string[], input?: object) => {
    const run = await inkrail(["render", "--panel", "bwr-2in66", "--output", output, ...flags], {
      input: JSON.stringify(input),
    });
    assert.equal(run.code, 0, run.stderr);
    return differingPixels(readFileSync(output), wanted);
  };

  assert.equal(await difference(Object.entries(product).flatMap(([flag, value]) => [`--${flag}`, value])), 0);
  assert.notEqual(await difference(["--product", "-", "--locale", "de"], product), 0);
  assert.equal(await difference(["--product", "-", "--price", "1.89"], { ...product, price: "5" }), 0);
});

test("inkrail render takes a template with assets, and writes nothing when the price cannot be shown", async () => {
  const folder = temporaryFolder();
  const [output, template] = [join(folder, "label.png"), join(folder, "template.json")];
  const run = (...more: string[]) =>
    inkrail(["render", "--output", output, "--template", template, "--assets", folder, ...more]);
  writeFileSync(template, JSON.stringify(templateOf(logo, { ...price, min_size: 80 })));
  writeFileSync(
    join(folder, "logo.png"),
    paintedPng(8, 8, () => 0xff0000),
  );

  const dear = await run("--price", "123456.00");
  assert.deepEqual([dear.code, existsSync(output)], [1, false]);
  assert.match(dear.stderr, /price does not fit/);
  assert.equal((await run("--panel", "huge")).code, 2);
  assert.equal((await run("--currency", "euros")).code, 2);
  assert.equal((await run("--price", "1.00")).code, 0);
  assert.equal(colourAt(readFileSync(output), 20, 20), 0xff0000);
});
