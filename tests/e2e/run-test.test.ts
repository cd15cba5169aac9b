// tests/run-test.sh decides whether ctest shows a test program as passed, failed or skipped.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder } from "./support/process.js";

const [passed, failed, skipped] = [0, 1, 77];
const folder = temporaryFolder();

// With NODE_TEST_CONTEXT, a node started from a test would report to this one instead of printing.
const { NODE_TEST_CONTEXT: _, ...env } = process.env;
const outcome = (...command: string[]) => spawnSync("tests/run-test.sh", command, { env }).status;

/** Which cases a program has, and how it must be shown. */
const programs: [string[], number][] = [
  [["passes"], passed],
  [["skips"], skipped],
  [["passes", "skips"], skipped],
  [["fails"], failed],
  [["fails", "skips"], failed],
];

test("a cmocka program is skipped if any case is, unless another fails", () => {
  for (const [cases, expected] of programs) {
    const source = `#include "tests/unit/support/test.h"
      void passes(void **state) { assert_non_null(state); }
      void skips(void **state) { skip(); }
      void fails(void **state) { fail(); }
      int main(void) {
        const struct CMUnitTest tests[] = {${cases.map((name) => `cmocka_unit_test(${name})`)}};
        return cmocka_run_group_tests(tests, NULL, NULL);
      }`;
    const program = join(folder, "cases");
    execFileSync("cc", ["-I.", "-xc", "-", "-lcmocka", "-o", program], { input: source });
    assert.equal(outcome(program), expected, `${cases}`);
  }
});

test("a node test file is skipped if any case is, unless another fails", () => {
  const bodies = { passes: "() => {}", skips: "(t) => t.skip('why')", fails: "() => { throw new Error(); }" };
  for (const [cases, expected] of programs) {
    const file = join(folder, "cases.test.mjs");
    const tests = cases.map((name) => `test("${name}", ${bodies[name]});`);
    writeFileSync(file, ['import { test } from "node:test";', ...tests].join("\n"));
    assert.equal(outcome(process.execPath, "--test", "--test-reporter=tap", file), expected, `${cases}`);
  }
});

test("a crash is a failure, and so are 77 failed cases, which cmocka gives as its exit status", () => {
  assert.equal(outcome("sh", "-c", "kill -KILL $$"), failed);
  assert.equal(outcome("sh", "-c", "exit 77"), failed);
  assert.equal(outcome(join(folder, "absent")), failed);
});
