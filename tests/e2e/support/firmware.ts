// Signing keys and signed images for the simulator's tags.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inkrail, temporaryFolder } from "./process.js";

const folder = temporaryFolder();
/** Where sign() leaves its image. */
export const signedFile = join(folder, "tag.img");
const simulatedBoard = 1;

export async function succeed(...args) {
  const run = await inkrail(args);
  assert.equal(run.code, 0, run.stderr);
  return run.stdout;
}

export async function makeKey(gateway?) {
  const name = join(temporaryFolder(), "release");
  await succeed("firmware", "keygen", name);
  if (gateway) await succeed("firmware", "trust", `${name}.pub`, "--data", gateway.data);
  return `${name}.key`;
}

const HEADER_BYTES = 256;

/** An image as the build makes it, before signing. A simulated tag hangs if `program` is "HANG". */
export function unsignedImage({ board = simulatedBoard, program = "GOOD", size = 20_000 } = {}) {
  const image = Buffer.concat([
    Buffer.alloc(HEADER_BYTES),
    Buffer.from(program),
    randomBytes(size - HEADER_BYTES - program.length),
  ]);
  image.write("IKFW");
  image.writeUInt16LE(1, 4); // The header's format.
  image.writeUInt16LE(board, 6);
  image.writeUInt32LE(1, 8); // The version, which signing replaces.
  image.writeUInt32LE(size, 12);
  return image;
}

export async function sign(key, version, image = unsignedImage()) {
  const from = join(folder, "tag.bin");
  writeFileSync(from, image);
  await succeed("firmware", "sign", from, "--key", key, "--image-version", `${version}`, "--out", signedFile);
  return readFileSync(signedFile);
}
