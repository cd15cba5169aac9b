// An upper bound on a Thumb program's stack, from its disassembly. It assumes that no function is
// entered twice at once; it proves that for direct calls, but cannot for calls through pointers.

interface Routine {
  name: string;
  start: number;
  frame: number;
  callees: Set<Routine>;
}

const PUSH = /^(?:push|stmdb)\S*\s+(?:sp!, )?\{(.*)\}/;
const RESERVE = /^sub\S*\s+sp, (?:sp, )?#(\d+)|^str\S*\s.*\[sp, #-(\d+)\]!/;
const UNBOUNDED = /^(?:sub|mov)\S*\s+sp, (?:sp, )?[a-z]\w*$/;
const BRANCH = /^(?:b|cb)\S*\s+(?:r\d, )?([0-9a-f]+) </;
const THROUGH_POINTER = /^bl?x\S*\s+(?!lr)[a-z]/;

function frameBytes(instruction: string): number {
  const pushed = instruction.match(PUSH);
  if (pushed && /^push|sp!/.test(instruction)) return 4 * pushed[1].split(",").length;
  const reserved = instruction.match(RESERVE);
  return reserved ? Number(reserved[1] ?? reserved[2]) : 0;
}

function parse(disassembly: string, pointerCall: Routine): Routine[] {
  const bodies = [...disassembly.matchAll(/^([0-9a-f]+) <(.+)>:\n((?:.+\n)*)/gm)];
  const routines = bodies.map(([, start, name]): Routine => {
    return { name, start: Number.parseInt(start, 16), frame: 0, callees: new Set() };
  });
  for (const [index, routine] of routines.entries()) {
    for (const [, instruction] of bodies[index][3].matchAll(/^ *[0-9a-f]+:\t(.*)$/gm)) {
      if (UNBOUNDED.test(instruction)) throw new Error(`${routine.name} has a frame of unknown size`);
      routine.frame += frameBytes(instruction);
      if (THROUGH_POINTER.test(instruction)) routine.callees.add(pointerCall);
      const target = Number.parseInt(instruction.match(BRANCH)?.[1] ?? "", 16);
      const callee = routines.findLast(({ start }) => start <= target);
      const isRecursion = target === routine.start && /^bl\s/.test(instruction);
      if (callee && (callee !== routine || isRecursion)) routine.callees.add(callee);
    }
  }
  return routines;
}

function reachable(from: Routine): Set<Routine> {
  const found = new Set(from.callees);
  for (const routine of found) for (const callee of routine.callees) found.add(callee);
  return found;
}

/** `words` is every aligned word of the image: a function whose address is there may be called by pointer. */
export function stackBound(disassembly: string, words: Set<number>, entryName: string): number {
  const pointerCall: Routine = { name: "", start: -1, frame: 0, callees: new Set() };
  const routines = parse(disassembly, pointerCall);
  const entry = routines.find(({ name }) => name === entryName);
  if (!entry) throw new Error(`there is no function ${entryName}`);
  const recursive = routines.find((routine) => reachable(routine).has(routine));
  if (recursive) throw new Error(`${recursive.name} is recursive`);

  // A call through a pointer may reach any function whose address is in the image. The functions that can be
  // reached that way and can make such a call form a cycle, and are counted as all on the stack at once.
  pointerCall.callees = new Set(
    routines.filter((routine) => routine !== entry && words.has(routine.start | 1)),
  );
  const cycle = [...reachable(pointerCall)].filter((routine) => reachable(routine).has(pointerCall));
  const depths = new Map<Routine, number>();
  const depth = (routine: Routine): number => {
    const group = cycle.includes(routine) ? cycle : [routine];
    if (!depths.has(group[0])) {
      const below = group.flatMap(({ callees }) => [...callees]).filter((callee) => !group.includes(callee));
      const frames = group.reduce((sum, { frame }) => sum + frame, 0);
      depths.set(group[0], frames + Math.max(0, ...below.map(depth)));
    }
    return depths.get(group[0]) as number;
  };
  return depth(entry);
}
