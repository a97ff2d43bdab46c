import type { Index, Loop } from './affine.js';
import type { Access, Expr, LogicalBuffer, PlanIR, Stage } from './nodes.js';

const INFIX = { add: '+', sub: '-', mul: '*' };

/** The plan as text. `k:8` is a loop of extent 8, and `W1024^(a*b)` a twiddle. */
export function printPlan(plan: PlanIR): string {
  const { arithmetic } = plan;
  return [
    `arithmetic ${arithmetic.kind === 'modular' ? `mod ${arithmetic.modulus}` : arithmetic.kind}`,
    ...declare(
      'input',
      plan.inputs.map(({ buffer }) => buffer),
    ),
    ...declare(
      'output',
      plan.outputs.map(({ buffer }) => buffer),
    ),
    ...declare('temporary', plan.temporaries),
    ...plan.stages.flatMap(printStage),
  ].join('\n');
}

function declare(role: string, buffers: readonly LogicalBuffer[]): string[] {
  const typed = buffers.map(
    ({ name, length, components }) => `${name}: ${length} ${['', 'scalar', 'complex'][components]}`,
  );
  return typed.length > 0 ? [`${role} ${typed.join(', ')}`] : [];
}

function printStage(stage: Stage): string[] {
  const body: string[] = [];
  if (stage.kind === 'tile') body.push(...declare('local', stage.locals), ...stage.stages.flatMap(printStage));
  else {
    if (stage.kind === 'butterfly') {
      body.push(
        `y = ${stage.dense ? 'dense ' : ''}${stage.direction === 1 ? 'dft' : 'idft'} ${printLoop(stage.point)} of ${printExpr(stage.read)}`,
      );
    }
    body.push(...stage.writes.map(({ access, value }) => `${printAccess(access)} = ${printExpr(value)}`));
  }
  return [[stage.kind, ...stage.loops.map(printLoop)].join(' '), ...body.map((line) => `  ${line}`)];
}

export function printLoop({ name, extent }: Loop): string {
  return `${name}:${extent}`;
}

function printIndex({ offset, terms }: Index): string {
  const parts = terms
    .toSorted((a, b) => Math.abs(b.stride) - Math.abs(a.stride))
    .map(({ loop, stride }) => `${stride === 1 ? '' : stride === -1 ? '-' : stride}${loop.name}`);
  if (offset !== 0 || parts.length === 0) parts.push(`${offset}`);
  return parts.join(' + ').replaceAll('+ -', '- ');
}

function printAccess({ buffer, index, gather, guards }: Access): string {
  const parts = [printIndex(index)];
  if (gather)
    parts.unshift(`${gather.stride === 1 ? '' : `${gather.stride}*`}${gather.table.name}[${printIndex(gather.index)}]`);
  const conditions = guards.map((guard) => ` if 0 <= ${printIndex(guard.index)} < ${guard.limit}`);
  return `${buffer.name}[${parts.join(' + ').replace(/ \+ 0$/, '')}${conditions.join('')}]`;
}

function printExpr(expr: Expr, nested = false): string {
  switch (expr.op) {
    case 'load':
      return printAccess(expr.access);
    case 'table':
      return `${expr.table.name}[${printIndex(expr.index)}]`;
    case 'root': {
      const factors = expr.exponent.map(printIndex).map((text) => (text.includes(' ') ? `(${text})` : text));
      return `W${expr.order}^(${factors.join('*')})`;
    }
    case 'constant':
      return expr.value[1] === 0 ? `${expr.value[0]}` : `pack(${expr.value.join(', ')})`;
    case 'result':
      return 'y';
    case 'pack':
    case 'max':
      return `${expr.op}(${printExpr(expr.left)}, ${printExpr(expr.right)})`;
    case 'conj':
    case 're':
    case 'im':
    case 'reduce':
    case 'sqrt':
    case 'log':
      return `${expr.op}(${printExpr(expr.operand)})`;
    default: {
      const text = `${printExpr(expr.left, expr.op === 'mul')} ${INFIX[expr.op]} ${printExpr(expr.right, true)}`;
      return nested && expr.op !== 'mul' ? `(${text})` : text;
    }
  }
}
