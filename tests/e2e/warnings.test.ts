// A new compiler's new warning must stop our builds, and must not stop a user's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { temporaryFolder } from "./support/process.js";

/** Configures the host's build and the firmware's, and says of each what share of its files has -Werror. */
function shareWithWerror(...cmakeArguments: string[]): number[] {
  const folder = temporaryFolder();
  execFileSync("cmake", ["-S", ".", "-B", folder, "-G", "Ninja", ...cmakeArguments]);
  const configureFirmware = "tagfw/boards/firmware-prefix/src/firmware-stamp/firmware-configure";
  execFileSync("cmake", ["--build", folder, "--target", configureFirmware]);
  return [folder, join(folder, "cross")].map((build) => {
    const files = JSON.parse(readFileSync(join(build, "compile_commands.json"), "utf8"));
    return files.filter(({ command }) => command.includes(" -Werror ")).length / files.length;
  });
}

test("warnings are not errors in a plain build", () => {
  assert.deepEqual(shareWithWerror(), [0, 0]);
});

test("warnings are errors in the presets", () => {
  for (const preset of ["release", "sanitize"])
    assert.deepEqual(shareWithWerror("--preset", preset), [1, 1], preset);
});
