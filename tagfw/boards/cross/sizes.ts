// sizes.ts REPORT ELF...: prints each image's use of flash, RAM and stack, and writes the report unless
// a stack may overflow. The linker has already enforced the other limits.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { stackBound } from "./stack.js";

const RAM_START = 0x20000000;
// On a fault the CPU pushes eight registers, and perhaps a word of padding.
const FAULT_FRAME_BYTES = 36;

function objdump(...options: string[]): string {
  return execFileSync("arm-none-eabi-objdump", options, { encoding: "utf8", maxBuffer: 1 << 26 });
}

function measure(elf: string) {
  const table = objdump("--syms", elf);
  const symbol = (name: string) => {
    return Number.parseInt(table.match(new RegExp(`^(\\w+) .*\\s${name}$`, "m"))?.[1] ?? "", 16);
  };
  const image = readFileSync(elf.replace(/\.elf$/, ".bin"));
  const words = new Set(
    Array.from({ length: image.length / 4 }, (_, index) => image.readUInt32LE(4 * index)),
  );
  const stack = stackBound(objdump("--disassemble", "--no-show-raw-insn", elf), words, "startup");
  return {
    flash: [image.length, symbol("FLASH_LIMIT")],
    ram: [symbol("bss_end") - RAM_START, symbol("RAM_LIMIT")],
    stack: [stack + FAULT_FRAME_BYTES, symbol("STACK_BYTES")],
  };
}

function row(name: string, cells: string[]): string {
  return `${name.padEnd(42)}${cells.map((cell) => cell.padStart(19)).join("")}\n`;
}

const [reportPath, ...elfs] = process.argv.slice(2);
let report = row("Bytes used, of the limit", ["flash", "RAM with stack", "stack, at most"]);
for (const elf of elfs) {
  const use = measure(elf);
  const name = relative(dirname(reportPath), elf);
  const cells = Object.values(use).map(([used, limit]) => `${used} / ${limit}`);
  report += row(name, cells);
  if (!(use.stack[0] <= use.stack[1])) {
    console.error(`${name}: its stack may overflow`);
    process.exitCode = 1;
  }
}
process.stdout.write(report);
if (!process.exitCode) writeFileSync(reportPath, report);
