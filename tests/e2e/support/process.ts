// The project's programs as child processes, and the waiting that goes with them.
import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const running = new Set<ChildProcess>();
const folders: string[] = [];

process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

export function binary(name: string): string {
  return resolve(process.env.INKRAIL_BUILD ?? "build", "bin", name);
}

/** A new empty folder, which is removed when the test file ends. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "inkrail-test-"));
  folders.push(folder);
  return folder;
}

/** A free port below 32768, where Linux starts its own range, so that no outgoing connection takes it during a restart. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(10_000, 32_000);
    const server = createServer();
    const isFree = await new Promise((done) => {
      server.once("error", () => done(false));
      server.listen(port, "127.0.0.1", () => server.close(() => done(true)));
    });
    if (isFree) return port;
  }
}

/**
 * Calls `check` until it gives something truthy, and returns that. A failed assertion counts as "not yet".
 * The limit only ends a test that hangs, so it is far above what a slow machine needs.
 */
export async function waitFor<T>(
  what: string,
  check: () => T | Promise<T>,
  limitMs = 120_000,
): Promise<Exclude<T, false | null | undefined>> {
  const deadline = Date.now() + limitMs;
  // Short waits end quickly, and long ones cost little.
  for (let pause = 10; ; pause = Math.min(pause * 1.5, 250)) {
    let cause: unknown;
    try {
      const result = await check();
      if (result) return result as Exclude<T, false | null | undefined>;
    } catch (error) {
      if (!(error instanceof assert.AssertionError)) throw error;
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`, { cause });
    await sleep(pause);
  }
}

export interface RunOptions {
  env?: Record<string, string>;
  input?: string | Buffer;
}

/** A running program. It is killed, at the latest, when the test file ends. */
export class Program {
  stdout = "";
  stderr = "";
  /** The exit code or the signal, once it has ended. */
  outcome?: number | NodeJS.Signals;
  readonly child: ChildProcess;
  readonly ended: Promise<void>;

  constructor(path: string, args: string[], options: RunOptions = {}) {
    const child = spawn(path, args, { env: { ...process.env, ...options.env } });
    this.child = child;
    running.add(child);
    child.stdout.setEncoding("utf8").on("data", (text) => {
      this.stdout += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text) => {
      this.stderr += text;
    });
    child.stdin.on("error", () => {}).end(options.input);
    this.ended = new Promise((done) => {
      child.on("close", (code, signal) => {
        running.delete(child);
        this.outcome = signal ?? code ?? undefined;
        done();
      });
    });
  }

  /** Sends the signal and waits for the end; a program that ignores it for a minute is killed. */
  async end(signal: NodeJS.Signals): Promise<void> {
    const killTimer = setTimeout(() => this.child.kill("SIGKILL"), 60_000);
    this.child.kill(signal);
    await this.ended;
    clearTimeout(killTimer);
    this.assertNoSanitizerReport();
  }

  assertNoSanitizerReport(): void {
    const at = this.stderr.search(/==\d+==ERROR|runtime error:|WARNING: ThreadSanitizer/);
    if (at >= 0) assert.fail(this.stderr.slice(Math.max(0, at - 500), at + 8000));
  }
}

/** Runs `inkrail` to its end. */
export async function inkrail(args: string[], options: RunOptions = {}) {
  const program = new Program(binary("inkrail"), args, options);
  await program.ended;
  program.assertNoSanitizerReport();
  return { code: program.outcome, stdout: program.stdout, stderr: program.stderr };
}

/**
 * Has `stop` run after the test. If it fails, the test file does, but not by a throw: Node would then skip the
 * test's other clean-ups, and the programs that those stop would keep the file from ever ending.
 */
export function stopAfter(
  test: { after(cleanUp: () => Promise<void>): void },
  stop: () => Promise<void>,
): void {
  test.after(() =>
    stop().catch((error) => {
      console.error(error);
      process.exitCode = 1;
    }),
  );
}
