import { FFTError } from '@omnifft/core';
import { hostArrayType, type PlanIR, scalarsIn } from '@omnifft/core/backend';
import {
  type ConstantBlock,
  divideAmongThreads,
  type ParallelProgram,
  type Statement,
  type VectorProgram,
} from '@omnifft/simd';
import { indented, integer } from './literals.js';
import { printPrelude } from './prelude.js';
import { type Addressing, StepPrinter } from './steps.js';
import { printTeam } from './team.js';

/**
 * A plan as C. Its functions take a frame, which is an array of words: a flag that stops a threaded run, and then the
 * addresses of the resident arrays, of the constants and of the scratch.
 *
 * `void run_resident(frame)` runs on the resident arrays. `int run(frame, ...ports)` runs on any, unless an output
 * would overwrite an input too soon: then it touches nothing and returns 1.
 */
export interface Module {
  readonly source: string;
  readonly portBytes: readonly number[];
  readonly constants: readonly ConstantBlock[];
  readonly scratchBytes: readonly number[];
  /** Present if the work is divided among threads. */
  readonly threads?: number;
  /** A run takes long enough that it should not hold up the event loop. */
  readonly isLong: boolean;
}

/** The least work, in instructions, that repays starting a thread. */
const WORK_PER_THREAD = 2 ** 20;
/** Runs of this many instructions take ten milliseconds or more, beside which a trip to the thread pool is cheap. */
const LEAST_LONG_WORK = 2 ** 25;
const MOST_GATHER_BYTES = 2 ** 31;

/**
 * Prints a plan as C. The work is divided among threads only if `mostThreads` is given and there is at least
 * `workPerThread` for each of two threads.
 */
export function printModule(
  plan: PlanIR,
  program: VectorProgram,
  mostThreads?: number,
  workPerThread = WORK_PER_THREAD,
): Module {
  checkGathers(program);
  const ArrayType = hostArrayType(plan.arithmetic);
  const portBytes = [...plan.inputs, ...plan.outputs].map(
    ({ buffer }) => scalarsIn(buffer) * ArrayType.BYTES_PER_ELEMENT,
  );
  const frame = new FrameLayout(portBytes.length, program.constants);
  const printer = new StepPrinter(ArrayType);

  const parallel = mostThreads && divideAmongThreads(program, portBytes.length, mostThreads);
  const shares = parallel ? Math.floor(parallel.work / workPerThread) : 0;
  const threads = mostThreads && shares >= 2 ? Math.min(mostThreads, shares) : undefined;
  const execute =
    parallel && threads ? printParallel(parallel, threads, frame, printer) : printSerial(program, frame, printer);

  const prelude = printPrelude(Math.max(...program.kernels.map(({ lanes }) => lanes)), ArrayType);
  const entries = printEntries(portBytes, plan.inputs.length, program.runsInPlace);
  const source = `${[prelude, ...printer.kernels(), ...execute, entries].join('\n\n')}\n`;
  const isLong = workOf(program.steps) >= LEAST_LONG_WORK;
  return { isLong, source, portBytes, constants: program.constants, scratchBytes: frame.scratchBytes, threads };
}

function workOf(steps: readonly Statement[]): number {
  const each = (step: Statement): number =>
    'kernel' in step
      ? step.kernel.loops.reduce((work, { count }) => work * count, step.kernel.body.length)
      : step.repeat.extent * workOf(step.steps);
  return steps.reduce((total, step) => total + each(step), 0);
}

/** Decides which word of the frame holds the address of each block of constants and each slot of scratch. */
class FrameLayout {
  readonly ports: number;
  readonly scratchBytes: number[] = [];
  private readonly constants: readonly ConstantBlock[];

  constructor(ports: number, constants: readonly ConstantBlock[]) {
    this.ports = ports;
    this.constants = constants;
  }

  /** Reserves `copies` consecutive words for each slot, and returns the position of each slot's first word. */
  reserve(slots: Iterable<readonly [slot: number, bytes: number]>, copies: number): Map<number, number> {
    const places = new Map<number, number>();
    for (const [slot, bytes] of slots) {
      places.set(slot, 1 + this.ports + this.constants.length + this.scratchBytes.length);
      this.scratchBytes.push(...Array(copies).fill(bytes));
    }
    return places;
  }

  addressing(placeOfScratch: (slot: number) => string): Addressing {
    return (base) => {
      if (typeof base !== 'number') return `frame[${1 + this.ports + this.constants.indexOf(base)}]`;
      return base < this.ports ? `port[${base}]` : `frame[${placeOfScratch(base)}]`;
    };
  }
}

function printSerial({ steps, scratchBytes }: VectorProgram, frame: FrameLayout, printer: StepPrinter): string[] {
  const places = frame.reserve(
    scratchBytes.map((bytes, at) => [frame.ports + at, bytes]),
    1,
  );
  const addressing = frame.addressing((slot) => `${places.get(slot)}`);
  return [printFunction('execute(const word *port, const word *frame)', printer.steps(steps, [], addressing))];
}

function printParallel(parallel: ParallelProgram, threads: number, frame: FrameLayout, printer: StepPrinter): string[] {
  const [shared, own] = [frame.reserve(parallel.sharedBytes, 1), frame.reserve(parallel.privateBytes, threads)];
  const routines = parallel.routines.map((routine, at) => {
    const addressing = frame.addressing((slot) =>
      routine.privateSlots.has(slot) ? `${own.get(slot)} + thread` : `${shared.get(slot)}`,
    );
    const head = `routine${at}(const word *port, const word *frame, word thread, word item)`;
    return printFunction(head, printer.item(routine, addressing));
  });
  return [...routines, printTeam(parallel, threads)];
}

function printFunction(head: string, body: readonly string[]): string {
  return [`static void ${head} {`, ...indented(body), '}'].join('\n');
}

/**
 * Prints `run` and `run_resident`. Overlap is detected in C, by address, because JavaScript cannot tell that two
 * SharedArrayBuffers are the same memory.
 */
function printEntries(portBytes: readonly number[], inputs: number, runsInPlace: boolean): string {
  const ports = [...portBytes.keys()];
  const below = (a: number, b: number): string => `(uword)p${a} < (uword)p${b} + ${integer(portBytes[b])}`;
  const overlapChecks = (runsInPlace ? [] : ports.slice(0, inputs)).flatMap((input) =>
    ports.slice(inputs).map((output) => `if (${below(input, output)} && ${below(output, input)}) return 1;`),
  );
  return [
    `int run(const word *frame, ${ports.map((port) => `void *p${port}`).join(', ')}) {`,
    ...indented([...overlapChecks, `execute((word[]){${ports.map((port) => `(word)p${port}`).join(', ')}}, frame);`]),
    '  return 0;',
    '}',
    '',
    'void run_resident(const word *frame) { execute(frame + 1, frame); }',
  ].join('\n');
}

/**
 * A load through an index table has a signed 32-bit byte offset. `maxArrayBytes` keeps the ports within that range, but
 * a temporary may be longer than any port.
 */
function checkGathers({ kernels, scratchBytes }: VectorProgram): void {
  const longest = Math.max(0, ...scratchBytes);
  if (longest <= MOST_GATHER_BYTES || !kernels.some(({ body }) => body.some(({ op }) => op === 'offset'))) return;
  throw new FFTError(
    'TOO_LARGE',
    `the plan gathers, and has ${longest} bytes in one temporary; the limit of the native backend is ${MOST_GATHER_BYTES}`,
  );
}
