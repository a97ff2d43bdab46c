import { interpret, ViewArray } from '@omnifft/core/backend';
import { js } from '@omnifft/js';
import { plan } from 'omnifft';
import { arrayTypeOf, BOUNDS, capabilitiesOf } from '../backends.js';
import { diceOf } from './dice.js';
import { FLOAT_KINDS, MODULAR_KINDS } from './specs.js';

/** Conformance holds backends to the bounds. Here a problem may chain transforms, and the reference rounds too. */
const SLACK = 8;
/** A few values may all be small by chance, so a problem is run until it has given this many. */
const FEWEST_VALUES = 32;
const UNTOUCHED = 7;

const interpreter = {
  name: 'interpreter',
  capabilities: { ...js.capabilities, strategies: [] },
  open: () => ({
    ...js.open(),
    compile: (ir) => ({
      run: (operands) => interpret(ir, operands.slice(0, ir.inputs.length), operands.slice(ir.inputs.length)),
      resident(port) {
        const { length, components } = [...ir.inputs, ...ir.outputs][port].buffer;
        return new ViewArray(new Float64Array(length * components));
      },
      describe: () => 'interpreted',
      dispose() {},
    }),
  }),
};

// A side of a run is one array, or an object of several.
const partsOf = (side) => ('length' in side ? [side] : Object.values(side));
const mapped = (side, change) =>
  'length' in side
    ? change(side)
    : Object.fromEntries(Object.entries(side).map(([name, part]) => [name, change(part)]));

/** Ways to pass the arrays. Each gives what the output held before the run, and after. */
const PASSINGS = {
  async host(subject, input, output) {
    return [
      output,
      await subject.run(
        input,
        mapped(output, (part) => part.slice()),
      ),
    ];
  },
  async resident(subject, input, output) {
    const buffers = subject.buffers();
    const sources = [...partsOf(input), ...partsOf(output)];
    for (const buffer of [...partsOf(buffers.input), ...partsOf(buffers.output)]) await buffer.write(sources.shift());
    await subject.run(buffers.input, buffers.output);
    const results = await Promise.all(partsOf(buffers.output).map((buffer) => buffer.read()));
    return [output, mapped(output, () => results.shift())];
  },
  /** In one memory, where the outputs start somewhere among the inputs. */
  async overlapping(subject, input, output, dice) {
    const [inputBytes, outputBytes] = [input, output].map((side) =>
      partsOf(side).reduce((total, part) => total + part.byteLength, 0),
    );
    const memory = new (dice.pick([ArrayBuffer, SharedArrayBuffer]))(inputBytes + outputBytes + 16);
    const laid = (side, start) =>
      mapped(side, (part) => {
        const view = new part.constructor(memory, start, part.length);
        view.set(part);
        start += part.byteLength;
        return view;
      });
    const target = laid(output, 8 * dice.pick([0, 1, 2, dice.between(0, inputBytes >> 3)]));
    const source = laid(input, 8);
    const before = mapped(target, (part) => part.slice());
    return [before, await subject.run(source, target)];
  },
};

function draw(dice, turn, backend, elements) {
  const { precisions, strategies } = capabilitiesOf(backend);
  const kinds = Object.entries({ ...FLOAT_KINDS, ...(precisions.includes('modular') && MODULAR_KINDS) });
  // The step is prime, so kinds take turns, and a few problems are of different families.
  const [kind, drawFields] = kinds[(11 * turn) % kinds.length];
  const precision = kind in MODULAR_KINDS ? undefined : dice.pick(precisions.filter((name) => name !== 'modular'));
  return {
    spec: { kind, ...drawFields(dice, elements, kind), ...(precision && { precision }) },
    options: { backend, strategy: dice.pick([undefined, ...strategies]), threads: dice.pick([undefined, 1, 2]) },
    passing: dice.pick(Object.keys(PASSINGS)),
  };
}

async function compare({ spec, options, passing }, dice) {
  const { precision = 'modular' } = spec;
  const ArrayType = arrayTypeOf(precision);
  const isModular = precision === 'modular';
  const Exact = isModular ? Uint32Array : Float64Array;
  const reference = await plan(isModular ? spec : { ...spec, precision: 'f64' }, { backend: interpreter });
  const subject = await plan(spec, options);
  // No result is this, so it marks the gaps of the output.
  const gap = isModular ? 2 ** 32 - 1 : Infinity;
  const ports = reference.buffers();
  let [error, size] = [0, 0];
  for (let values = 0; values < FEWEST_VALUES; ) {
    const input = mapped(ports.input, ({ length }) => ArrayType.from({ length }, isModular ? dice.word : dice.noise));
    const filled = (Type, value) => mapped(ports.output, ({ length }) => new Type(length).fill(value));
    const results = await PASSINGS[passing](subject, input, filled(ArrayType, UNTOUCHED), dice);
    const [before, after] = results.map(partsOf);
    const expected = reference.runSync(
      mapped(input, (part) => Exact.from(part)),
      filled(Exact, gap),
    );
    for (const [port, part] of partsOf(expected).entries()) {
      for (const [at, value] of part.entries()) {
        if (value !== gap) {
          error += (after[port][at] - value) ** 2;
          size += value ** 2;
          values++;
        } else if (after[port][at] !== before[port][at]) throw new Error(`it wrote to the gap at ${at}`);
      }
    }
  }
  subject.dispose();
  if (Math.sqrt(error) <= SLACK * BOUNDS[precision] * Math.sqrt(size)) return;
  throw new Error(`its relative error is ${Math.sqrt(error / size)}`);
}

/** Each problem has a seed of its own, counting up from `seed`, so that one can be repeated alone. */
export default async function main({ backend, seed, count, elements }) {
  const outcome = { agreed: 0, failures: [] };
  for (let turn = seed; turn < seed + count; turn++) {
    const dice = diceOf(turn);
    const problem = draw(dice, turn, backend, elements);
    try {
      await compare(problem, dice);
      outcome.agreed++;
    } catch (error) {
      const text = JSON.stringify(problem, (_, value) => (Array.isArray(value) && value.length > 8 ? '…' : value));
      outcome.failures.push(`seed ${turn}: ${error.message}: ${text}`);
    }
  }
  return outcome;
}
