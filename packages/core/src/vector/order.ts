import type { Instruction } from './program.js';

function needs(instruction: Instruction): readonly Instruction[] {
  const indirect = 'at' in instruction ? instruction.at.indirect : undefined;
  return indirect ? [...instruction.inputs, indirect] : instruction.inputs;
}

/**
 * Orders a body to keep few values live. It works through `goals`, making each one's inputs only when they are
 * needed, and runs out of turn any instruction that is ready and frees at least as many registers as it takes.
 * No store comes before the last of `loads`, since a stage may work in place.
 */
export function orderBody(
  goals: readonly Instruction[],
  stores: readonly Instruction[],
  loads: readonly Instruction[],
): Instruction[] {
  const waiting = new Map<Instruction, Set<Instruction>>(stores.map((store) => [store, new Set()]));
  for (const [user] of waiting) {
    for (const input of needs(user)) waiting.set(input, (waiting.get(input) ?? new Set<Instruction>()).add(user));
  }

  const body = new Set<Instruction>();
  const isReady = (instruction: Instruction): boolean => needs(instruction).every((input) => body.has(input));
  const emit = (instruction: Instruction): void => {
    if (body.has(instruction) || !waiting.has(instruction)) return;
    for (const input of needs(instruction)) emit(input);
    if (instruction.op === 'store') for (const load of loads) emit(load);
    if (body.has(instruction)) return;
    body.add(instruction);
    for (const input of needs(instruction)) waiting.get(input)?.delete(instruction);
    for (const value of [...needs(instruction), instruction]) {
      const users = [...(waiting.get(value) ?? [])];
      const eager = users.filter(
        (user) =>
          isReady(user) &&
          (user.op === 'store' ? loads.every((load) => body.has(load) || !waiting.has(load)) : users.length === 1),
      );
      for (const user of eager) emit(user);
    }
  };
  for (const goal of [...goals, ...stores]) emit(goal);
  return [...body];
}
