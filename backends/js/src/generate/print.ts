import type { Instruction, Operand, Position, Shape } from '../shape.js';

const SYMBOLS = { add: '+', sub: '-', mul: '*' };

const named = (letter: string, count: number): string[] => Array.from({ length: count }, (_, at) => `${letter}${at}`);

/**
 * The variables that every kernel declares first, whether or not it uses them: the streams' cursors and arrays, two sets
 * of registers, the constants and the integers. A minifier names variables in the order of their declarations, so it
 * then names them alike in all kernels, and a compressor finds long repeats.
 */
const COMMON_VARIABLES = Object.entries({ p: 6, a: 6, r: 8, t: 4, k: 6, i: 20 }).flatMap(([letter, count]) =>
  named(letter, count),
);

function printOperation(op: Extract<Instruction, { inputs: unknown }>['op'], a: string, b?: string): string {
  if (op === 'max' || op === 'sqrt' || op === 'log') return `Math.${op}(${b ? `${a}, ${b}` : a})`;
  return op === 'neg' ? `-${a}` : `${a} ${SYMBOLS[op]} ${b}`;
}

/** Index sums end in `| 0`, which spares the engine a check for overflow on each. */
function printSum(...terms: (string | number)[]): string {
  const kept = terms.filter((term) => term !== 0);
  return kept.length === 1 ? `${kept[0]}` : `(${kept.join(' + ')}) | 0`;
}

function printMove({ stream, move }: Position): string[] {
  return move === undefined ? [] : [`p${stream} = ${printSum(`p${stream}`, `i${move}`)}`];
}

/** Prints an access, and the moves of cursors that must come before it. */
function printAccess(operand: Operand): { moves: string[]; element: string } {
  const { stream, plus, gather, when } = operand;
  const moves = [operand, ...when, ...(gather ? [gather] : [])].flatMap(printMove);
  if (moves.length === 1 && !gather && when.length === 0 && plus === 0) {
    return { moves: [], element: `a${stream}[${moves[0]}]` };
  }
  const offset = gather ? `(a${gather.stream}[p${gather.stream}] | 0)` : 0;
  return { moves, element: `a${stream}[${printSum(`p${stream}`, plus, offset)}]` };
}

/** The values that are read from a table of coefficients, and those that they multiply. */
function twiddleOperands({ instructions, streams }: Shape): Set<number> {
  const isCoefficient = (number: number): boolean => {
    const instruction = instructions[number];
    return instruction.op === 'read' && streams[instruction.at.stream].kind === 'coefficients';
  };
  return new Set(
    instructions.flatMap((each) => (each.op === 'mul' && each.inputs.some(isCoefficient) ? each.inputs : [])),
  );
}

function printCondition({ when }: Operand): string {
  return when.map(({ stream, limit }) => `p${stream} >>> 0 < i${limit} >>> 0`).join(' && ');
}

/**
 * Renames the values that the statements assign, so that a name is used again once its value is dead. That changes
 * nothing for the engine, but kernels that use the same few names make a much smaller compressed bundle. The values in
 * `apart` have registers of their own, so that a butterfly reads much the same with twiddles as without.
 */
function withRegistersReused(
  body: readonly string[],
  apart: ReadonlySet<number>,
): { statements: string[]; registers: string[] } {
  const valuesIn = (statement: string): string[] => statement.match(/v\d+/g) ?? [];
  const lastUses = new Map(body.flatMap((statement, at) => valuesIn(statement).map((value) => [value, at] as const)));
  const registerOf = new Map<string, string>();
  const live = new Set<string | undefined>();
  const statements = body.map((statement, at) => {
    for (const value of valuesIn(statement)) if (lastUses.get(value) === at) live.delete(registerOf.get(value));
    const assigned = statement.match(/^v\d+/)?.[0];
    if (assigned) {
      const candidates = named(apart.has(Number(assigned.slice(1))) ? 't' : 'r', live.size + 1);
      const register = candidates.find((each) => !live.has(each)) as string;
      live.add(register);
      registerOf.set(assigned, register);
    }
    return statement.replace(/v\d+/g, (value) => registerOf.get(value) ?? value);
  });
  return { statements, registers: [...new Set(registerOf.values())] };
}

/** Prints the JavaScript source of the `Kernel` for a shape. */
export function printKernel(shape: Shape, inWorkspace: boolean): string {
  const { instructions, streams, integers, constants } = shape;
  const uses = instructions.flatMap((instruction) =>
    'inputs' in instruction ? instruction.inputs : instruction.op === 'write' ? instruction.value : [],
  );
  const body: string[] = [];
  const values = instructions.map((_, number) => `v${number}`);
  for (const [number, instruction] of instructions.entries()) {
    if (instruction.op === 'constant') values[number] = `k${instruction.slot}`;
    else if ('inputs' in instruction) {
      const [a, b] = instruction.inputs.map((input) => values[input]);
      const text = printOperation(instruction.op, a, b);
      // A value that is used once is inlined, since variable names are the part of a bundle that compresses worst.
      if (uses.indexOf(number) === uses.lastIndexOf(number)) values[number] = `(${text})`;
      else body.push(`v${number} = ${text};`);
    } else {
      const [{ moves, element }, condition] = [printAccess(instruction.at), printCondition(instruction.at)];
      body.push(...moves.map((move) => `${move};`));
      if (instruction.op === 'read')
        body.push(`v${number} = ${condition ? `${condition} ? ${element} : 0` : element};`);
      else body.push(`${condition ? `if (${condition}) ` : ''}${element} = ${values[instruction.value]};`);
    }
  }

  const { statements, registers } = withRegistersReused(body, twiddleOperands(shape));
  const each = (print: (stream: number) => string): string => [...streams.keys()].map(print).join(', ');
  // V8 treats the workspace as a constant only if it is read before the loops.
  const array = (at: number): string => (inWorkspace ? 'workspace' : `storage[slots[${at}]]`);
  const [constantNames, integerNames] = [named('k', constants.length), named('i', integers.length)];
  const own = [
    ...named('p', streams.length),
    ...named('a', streams.length),
    ...registers,
    ...constantNames,
    ...integerNames,
  ];
  const unpacked = (names: readonly string[], list: string): string[] =>
    names.length === 0 ? [] : [`  ({ ${names.map((name, at) => `${at}: ${name}`).join(', ')} } = ${list});`];
  return [
    '({ outerCount, innerCount, storage, slots, starts, outerSteps, integers, constants }) => {',
    `  var outer, inner, ${[...new Set([...COMMON_VARIABLES, ...own])].join(', ')};`,
    `  ${each((at) => `a${at} = ${array(at)}`)};`,
    ...unpacked(constantNames, 'constants'),
    ...unpacked(integerNames, 'integers'),
    '  for (outer = 0; outer < outerCount; outer++) {',
    `    ${each((at) => `p${at} = ${printSum(`starts[${at}]`, `Math.imul(outer, outerSteps[${at}])`)}`)};`,
    '    for (inner = 0; inner < innerCount; inner++) {',
    ...statements.map((line) => `      ${line}`),
    '    }',
    '  }',
    '}',
  ].join('\n');
}
