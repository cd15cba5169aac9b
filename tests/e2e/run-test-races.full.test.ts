// A race must fail the run even when it is in a child process that the test pays no attention to.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder } from "./support/process.js";

// The relaxed flag puts the two writes one after the other without synchronising them, so each run has the race.
const source = `#include <pthread.h>
  #include <signal.h>
  #include <stdatomic.h>
  long shared;
  atomic_long written;
  void *write_first(void *unused) { shared = 1; atomic_store_explicit(&written, 1, ORDER); return unused; }
  int main(void) {
    pthread_t thread;
    pthread_create(&thread, 0, write_first, 0);
    while (!atomic_load_explicit(&written, ORDER)) {}
    shared = 2;
    raise(SIGKILL);
  }`;

function runAsIgnoredChild(order: string) {
  const program = join(temporaryFolder(), "child");
  const flags = ["-fsanitize=thread", `-DORDER=memory_order_${order}`];
  execFileSync("cc", [...flags, "-xc", "-", "-o", program], { input: source });
  return spawnSync("tests/run-test.sh", ["sh", "-c", '"$0" >/dev/null 2>&1; exit 0', program], {
    encoding: "utf8",
  });
}

test("a race in a killed child fails the test and is printed", () => {
  const { status, stdout } = runAsIgnoredChild("relaxed");
  assert.equal(status, 1);
  assert.match(stdout, /ThreadSanitizer: data race/);
});

test("the same child with its writes synchronised passes", () => {
  const { status, stdout } = runAsIgnoredChild("seq_cst");
  assert.equal(status, 0, stdout);
});
