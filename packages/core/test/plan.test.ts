import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { createPlan, createPlanSync } from '../src/index.js';
import { interpret } from '../src/ir/interpret.js';
import { SMALL_TARGET } from './support.js';

/** The least that a backend can be. */
function interpreterBackend(capabilities = {}) {
  const backend = {
    name: 'interpreter',
    opened: 0,
    capabilities: { precisions: ['f32'], strategies: [], synchronous: true, maxArrayBytes: 2 ** 20, ...capabilities },
    open() {
      backend.opened++;
      return { description: 'the definition', target: () => SMALL_TARGET, compile };
    },
  };
  function compile(ir) {
    const ports = [...ir.inputs, ...ir.outputs];
    return {
      run(operands) {
        const arrays = operands.map((operand) => operand.view ?? operand);
        interpret(ir, arrays.slice(0, ir.inputs.length), arrays.slice(ir.inputs.length));
      },
      resident(port) {
        const view = new Float32Array(ports[port].buffer.length * ports[port].buffer.components);
        return { view, write: (source) => view.set(source), read: () => view.slice() };
      },
      describe: () => 'one element at a time',
      dispose() {},
    };
  }
  return backend;
}

const backend = interpreterBackend();
const FOUR = { kind: 'fft', shape: [4] };
const failure = (code, text) =>
  expect.objectContaining({ name: 'FFTError', code, message: expect.stringContaining(text) });

describe('a bad problem or option', () => {
  test.each([
    [null, {}, 'the problem must be an object; received null'],
    [{ ...FOUR, kind: 'fftn' }, {}, "received 'fftn'"],
    [{ ...FOUR, precison: 'f64' }, {}, "unknown key 'precison'"],
    [{ ...FOUR, shape: 4 }, {}, 'shape must be an array'],
    [{ ...FOUR, shape: [] }, {}, 'at least one length'],
    [{ ...FOUR, shape: [4, 0] }, {}, 'shape[1] must be an integer of at least 1; received 0'],
    [{ ...FOUR, shape: [2.5] }, {}, 'received 2.5'],
    [{ ...FOUR, axes: [1] }, {}, 'axes[0] must be from -1 to 0'],
    [{ ...FOUR, axes: [0, -1] }, {}, 'distinct'],
    [{ kind: 'rfft', shape: [4], axes: [] }, {}, 'at least one axis'],
    [{ kind: 'rfft', shape: [4], realInput: true }, {}, 'realInput'],
    [{ ...FOUR, norm: 'unit' }, {}, "'backward', 'ortho', 'forward'"],
    [{ ...FOUR, inputStrides: [1, 1] }, {}, 'one for each axis'],
    [{ ...FOUR, inputStrides: [-2] }, {}, 'inputOffset must be at least 6'],
    [{ ...FOUR, outputStrides: [0] }, {}, 'outputStrides'],
    [{ kind: 'fft', shape: [4, 4], outputStrides: [3, 1] }, {}, 'outputStrides'],
    [FOUR, { efort: 'measure' }, "unknown key 'efort'"],
    [FOUR, { strategy: 'fast' }, "received 'fast'"],
    [FOUR, { threads: 0 }, 'threads'],
    [FOUR, { memoryLimit: -1 }, 'memoryLimit'],
    [FOUR, { signal: true }, 'an AbortSignal'],
  ])('%j, %j is refused', (spec, options, text) => {
    expect(() => createPlanSync(backend, spec, options)).toThrow(failure('INVALID_ARGUMENT', text));
  });

  test.each([
    [{ shape: [2 ** 53 - 111] }, 'the limit is 2147483647'],
    [{ shape: [2 ** 20, 2 ** 20] }, 'the limit is 2147483647'],
    [{ shape: Array(33).fill(1) }, 'the limit is 32'],
    [{ inputStrides: [2 ** 40] }, 'the input of shape [4] spans'],
    [{ shape: [2 ** 17 + 1] }, 'the limit of the interpreter backend is 1048576'],
  ])('%j is too large, before the device is opened', (spec, text) => {
    const untouched = interpreterBackend();
    expect(() => createPlanSync(untouched, { ...FOUR, ...spec })).toThrow(failure('TOO_LARGE', text));
    expect(untouched.opened).toBe(0);
  });

  test('what the backend does not declare is unsupported', async () => {
    expect(() => createPlanSync(backend, { ...FOUR, precision: 'f64' })).toThrow(
      failure('UNSUPPORTED', "no precision 'f64'"),
    );
    expect(() => createPlanSync(backend, FOUR, { strategy: 'fused' })).toThrow(
      failure('UNSUPPORTED', "no strategy 'fused'"),
    );
    expect(() => createPlanSync(backend, FOUR, { device: {} })).toThrow(failure('UNSUPPORTED', 'takes no device'));
    expect(() => createPlanSync(backend, FOUR).encode({}, {}, {})).toThrow(failure('UNSUPPORTED', 'cannot encode'));
    const slow = interpreterBackend({ synchronous: false });
    expect(() => createPlanSync(slow, FOUR)).toThrow(failure('UNSUPPORTED', 'asynchronous'));
    const plan = await createPlan(slow, FOUR);
    expect(() => plan.runSync(new Float32Array(8))).toThrow(failure('UNSUPPORTED', 'asynchronous'));
  });

  test('an aborted signal stops planning and runs', async () => {
    const controller = new AbortController();
    const plan = await createPlan(backend, FOUR, { signal: controller.signal });
    const input = new Float32Array(8);
    await expect(plan.run(input, undefined, { signal: AbortSignal.abort(new Error('this run')) })).rejects.toThrow(
      'this run',
    );
    controller.abort(new Error('this plan'));
    await expect(plan.run(input)).rejects.toThrow('this plan');
    await expect(createPlan(backend, FOUR, { signal: AbortSignal.abort(new Error('enough')) })).rejects.toThrow(
      'enough',
    );
  });
});

describe('a plan', () => {
  test('takes arrays from another realm', () => {
    const input = runInNewContext('Float32Array.of(1, 2, 3, 4)');
    expect(createPlanSync(backend, { kind: 'rfft', shape: [4] }).runSync(input)).toEqual(
      Float32Array.of(10, 0, -2, 2, -2, 0),
    );
  });

  test('refuses wrong operands and leaves the output alone', () => {
    const plan = createPlanSync(backend, FOUR);
    const output = new Float32Array(8).fill(7);
    const foreign = createPlanSync(interpreterBackend(), FOUR).buffers().input;
    const short = createPlanSync(backend, { kind: 'fft', shape: [2] }).buffers().input;
    for (const input of [
      new Float32Array(7),
      new Float32Array(9),
      new Float64Array(8),
      Array(8).fill(0),
      undefined,
      foreign,
      short,
    ]) {
      expect(() => plan.runSync(input, output)).toThrow(failure('INVALID_ARGUMENT', 'input must'));
    }
    expect(output).toEqual(new Float32Array(8).fill(7));
    expect(() => plan.buffers().input.write(new Float32Array(4))).toThrow(
      failure('INVALID_ARGUMENT', 'Float32Array(8)'),
    );
  });

  test('of split layout wants two distinct arrays', () => {
    const plan = createPlanSync(backend, { ...FOUR, layout: 'split' });
    const [re, im] = [new Float32Array(4), new Float32Array(4)];
    expect(() => plan.runSync(new Float32Array(8))).toThrow(failure('INVALID_ARGUMENT', '{ re, im }'));
    expect(() => plan.runSync({ re })).toThrow(failure('INVALID_ARGUMENT', 'input.im'));
    expect(() => plan.runSync({ re, im }, { re, im: re })).toThrow(
      failure('INVALID_ARGUMENT', 'output.re and output.im'),
    );
    const overlapping = new Float32Array(6);
    const output = { re: overlapping.subarray(0, 4), im: overlapping.subarray(2) };
    expect(() => plan.runSync({ re, im }, output)).toThrow(failure('INVALID_ARGUMENT', 'output.re and output.im'));
  });

  test('and its buffers are dead after dispose', async () => {
    const plan = createPlanSync(backend, FOUR);
    const { input } = plan.buffers();
    plan[Symbol.dispose]();
    plan.dispose();
    const other = createPlanSync(backend, FOUR);
    for (const use of [
      () => plan.buffers(),
      () => plan.explain(),
      () => input.view,
      () => input.read(),
      () => other.runSync(input),
    ]) {
      expect(use).toThrow(failure('DISPOSED', 'disposed'));
    }
    await expect(plan.run(new Float32Array(8))).rejects.toThrow(failure('DISPOSED', 'disposed'));
  });

  test('explains each layer', () => {
    const text = createPlanSync(backend, { kind: 'fft', shape: [256] }).explain();
    for (const part of [
      'interpreter (the definition)',
      'six-step 256',
      'passes over memory: 2',
      '2048 in',
      'W256^',
      'one element at a time',
    ]) {
      expect(text).toContain(part);
    }
  });
});
