import type { Operand, Position, Shape } from '../shape.js';

const SYMBOLS = { add: '+', sub: '-', mul: '*' };

function printPosition({ stream, offset, plus }: Position): string {
  const terms = [`c${stream}`, ...(offset === undefined ? [] : [`i${offset}`]), ...(plus === 0 ? [] : [plus])];
  return terms.length === 1 ? `c${stream}` : `((${terms.join(' + ')}) | 0)`;
}

function printElement(operand: Operand): string {
  const { stream, gather } = operand;
  if (!gather) return `a${stream}[${printPosition(operand)}]`;
  return `a${stream}[((${printPosition(operand)}) + (a${gather.stream}[${printPosition(gather)}] | 0)) | 0]`;
}

function printCondition({ when }: Operand): string {
  return when.map((guard) => `${printPosition(guard)} >>> 0 < i${guard.limit} >>> 0`).join(' && ');
}

/** The source of a `Kernel`. Index sums end in `| 0`, which spares the engine a check for overflow on each. */
export function printKernel({ instructions, streams, integers }: Shape): string {
  const uses = instructions.flatMap((instruction) =>
    'inputs' in instruction ? instruction.inputs : instruction.op === 'write' ? instruction.value : [],
  );
  // Arithmetic with one use is written in its place: names are most of what a bundle cannot compress.
  const values: string[] = [];
  const body: string[] = [];
  for (const [number, instruction] of instructions.entries()) {
    values[number] = `v${number}`;
    if (instruction.op === 'constant') continue;
    if ('inputs' in instruction) {
      const [a, b] = instruction.inputs.map((input) => values[input]);
      const text = instruction.op === 'neg' ? `-${a}` : `${a} ${SYMBOLS[instruction.op]} ${b}`;
      if (uses.indexOf(number) === uses.lastIndexOf(number)) values[number] = `(${text})`;
      else body.push(`const v${number} = ${text};`);
      continue;
    }
    const [element, condition] = [printElement(instruction.at), printCondition(instruction.at)];
    if (instruction.op === 'read')
      body.push(`const v${number} = ${condition ? `${condition} ? ${element} : 0` : element};`);
    else body.push(`${condition ? `if (${condition}) ` : ''}${element} = ${values[instruction.value]};`);
  }
  const each = (print: (stream: number) => string): string => [...streams.keys()].map(print).join(', ');
  return [
    '({ outerCount, innerCount, arrays, starts, outerSteps, innerSteps, integers, constants }) => {',
    `  const ${each((at) => `a${at} = arrays[${at}], s${at} = innerSteps[${at}]`)};`,
    `  const ${integers.map((_, at) => `i${at} = integers[${at}]`).join(', ')};`,
    ...instructions.flatMap((instruction, number) =>
      instruction.op === 'constant' ? `  const v${number} = constants[${instruction.slot}];` : [],
    ),
    '  for (let outer = 0; outer < outerCount; outer++) {',
    `    let ${each((at) => `c${at} = (starts[${at}] + Math.imul(outer, outerSteps[${at}])) | 0`)};`,
    `    for (let inner = 0; inner < innerCount; inner++, ${each((at) => `c${at} = (c${at} + s${at}) | 0`)}) {`,
    ...body.map((line) => `      ${line}`),
    '    }',
    '  }',
    '}',
  ].join('\n');
}
