import type { Instruction, Operand, Shape } from '../shape.js';

const SYMBOLS = { add: '+', sub: '-', mul: '*' };
const LEAST_STREAMS = 6;

function printOperation(op: Extract<Instruction, { inputs: unknown }>['op'], a: string, b?: string): string {
  if (op === 'max' || op === 'sqrt' || op === 'log') return `Math.${op}(${b ? `${a}, ${b}` : a})`;
  return op === 'neg' ? `-${a}` : `${a} ${SYMBOLS[op]} ${b}`;
}

/** Index sums end in `| 0`, which spares the engine a check for overflow on each. */
function printSum(...terms: (string | number)[]): string {
  const kept = terms.filter((term) => term !== 0);
  return kept.length === 1 ? `${kept[0]}` : `(${kept.join(' + ')}) | 0`;
}

function printElement({ stream, plus, gather }: Operand): string {
  return `a${stream}[${printSum(`p${stream}`, plus, gather ? `(a${gather.stream}[p${gather.stream}] | 0)` : 0)}]`;
}

function printMoves(operand: Operand): string[] {
  return [operand, ...operand.when].flatMap(({ stream, move }) =>
    move === undefined ? [] : `p${stream} = ${printSum(`p${stream}`, `i${move}`)};`,
  );
}

function printCondition({ when }: Operand): string {
  return when.map(({ stream, limit }) => `p${stream} >>> 0 < i${limit} >>> 0`).join(' && ');
}

/**
 * Renames the values that the statements assign, so that a name is used again once its value is dead. That changes
 * nothing for the engine, but kernels that use the same few names make a much smaller compressed bundle.
 */
function withRegistersReused(body: readonly string[]): { statements: string[]; registers: string[] } {
  const valuesIn = (statement: string): string[] => statement.match(/v\d+/g) ?? [];
  const lastUses = new Map(body.flatMap((statement, at) => valuesIn(statement).map((value) => [value, at] as const)));
  const registerOf = new Map<string, string>();
  const [registers, free]: string[][] = [[], []];
  const statements = body.map((statement, at) => {
    for (const value of new Set(valuesIn(statement))) {
      const register = registerOf.get(value);
      if (register && lastUses.get(value) === at) free.push(register);
    }
    const assigned = statement.match(/^v\d+/)?.[0];
    if (assigned) {
      const register = free.sort().shift() ?? `r${registers.length}`;
      if (!registers.includes(register)) registers.push(register);
      registerOf.set(assigned, register);
    }
    return statement.replace(/v\d+/g, (value) => registerOf.get(value) ?? value);
  });
  return { statements, registers };
}

/** Prints the JavaScript source of the `Kernel` for a shape. */
export function printKernel({ instructions, streams, integers }: Shape, inWorkspace: boolean): string {
  const uses = instructions.flatMap((instruction) =>
    'inputs' in instruction ? instruction.inputs : instruction.op === 'write' ? instruction.value : [],
  );
  const [once, body]: string[][] = [[], []];
  const values = instructions.map((_, number) => `v${number}`);
  for (const [number, instruction] of instructions.entries()) {
    if (instruction.op === 'constant') once.push(`const v${number} = constants[${instruction.slot}];`);
    else if ('inputs' in instruction) {
      const [a, b] = instruction.inputs.map((input) => values[input]);
      const text = printOperation(instruction.op, a, b);
      // A value that is used once is inlined, since variable names are the part of a bundle that compresses worst.
      if (uses.indexOf(number) === uses.lastIndexOf(number)) values[number] = `(${text})`;
      else body.push(`v${number} = ${text};`);
    } else {
      body.push(...printMoves(instruction.at));
      const [element, condition] = [printElement(instruction.at), printCondition(instruction.at)];
      if (instruction.op === 'read')
        body.push(`v${number} = ${condition ? `${condition} ? ${element} : 0` : element};`);
      else body.push(`${condition ? `if (${condition}) ` : ''}${element} = ${values[instruction.value]};`);
    }
  }

  const { statements, registers } = withRegistersReused(body);
  const each = (print: (stream: number) => string): string => [...streams.keys()].map(print).join(', ');
  // V8 treats the workspace as a constant only if it is read before the loops.
  const array = (at: number): string => (inWorkspace ? 'workspace' : `storage[slots[${at}]]`);
  // Every kernel declares the variables of the same least number of streams, so that those after them get the same names.
  const unused = Array.from({ length: LEAST_STREAMS }, (_, at) => `, c${at}, p${at}, a${at}, s${at}`)
    .slice(streams.length)
    .join('');
  return [
    '({ outerCount, innerCount, storage, slots, starts, outerSteps, innerSteps, integers, constants }) => {',
    // With the variables in this order, a minifier names them alike in every kernel, which compresses better.
    `  let outer, inner, ${each((at) => `c${at}, p${at}, a${at} = ${array(at)}, s${at} = innerSteps[${at}]`)}${unused};`,
    ...registers.map((register) => `  let ${register};`),
    `  const { ${integers.map((_, at) => `${at}: i${at}`).join(', ')} } = integers;`,
    ...once.map((line) => `  ${line}`),
    '  for (outer = 0; outer < outerCount; outer++) {',
    `    ${each((at) => `c${at} = ${printSum(`starts[${at}]`, `Math.imul(outer, outerSteps[${at}])`)}`)};`,
    '    for (inner = 0; inner < innerCount; inner++) {',
    `      ${each((at) => `p${at} = c${at}, c${at} = ${printSum(`c${at}`, `s${at}`)}`)};`,
    ...statements.map((line) => `      ${line}`),
    '    }',
    '  }',
    '}',
  ].join('\n');
}
