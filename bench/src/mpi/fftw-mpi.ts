import * as koffi from 'koffi';
import { openFftw, type Pointer } from '../contestants/fftw-library.js';
import { product } from '../workload.js';
import type { DistributedContestant, DistributedTask } from './contestant.js';

const FFTW_FORWARD = -1;
const FFTW_MEASURE = 0;
const FFTW_DESTROY_INPUT = 1;
const FFTW_PRESERVE_INPUT = 16;
const FFTW_MPI_TRANSPOSED_OUT = 2 ** 30;

/** The ways in which FFTW may treat its input. Which is fastest depends on the machine, so all of them are timed. */
export const PLACEMENTS = ['keeps input', 'destroys input', 'in place'] as const;

/**
 * Keeps FFTW's MPI library loaded. koffi unloads a library that nothing refers to, but FFTW's planner keeps pointers
 * into it.
 */
const loaded: koffi.LibraryHandle[] = [];

/** FFTW's distributed transform, planned with `FFTW_MEASURE`. Debian builds it for Open MPI only. */
export function fftwMpi(
  { shape, precision, order }: DistributedTask,
  placement: (typeof PLACEMENTS)[number],
): DistributedContestant {
  const prefix = precision === 'f32' ? 'fftwf' : 'fftw';
  const serial = openFftw(koffi, precision);
  const library = koffi.load(`lib${prefix.replace('fftw', 'fftw3')}_mpi.so.3`);
  loaded.push(library);
  const world: Pointer = library.symbol('ompi_mpi_comm_world');
  const localSize = library.func(
    `intptr_t ${prefix}_mpi_local_size_transposed(int, void *, void *, void *, void *, void *, void *)`,
  );
  const planComplex = library.func(`void *${prefix}_mpi_plan_dft(int, void *, void *, void *, void *, int, uint)`);
  library.func(`void ${prefix}_mpi_init()`)();

  const lengths = BigInt64Array.from(shape, BigInt);
  const shares = [0, 1, 2, 3].map(() => new BigInt64Array(1));
  const capacity = Number(localSize(shape.length, lengths, world, ...shares));
  const [rows, firstRow, columns, firstColumn] = shares.map(([value]) => Number(value));
  const input = serial.allocate(2 * capacity);
  const output = placement === 'in place' ? input : serial.allocate(2 * capacity);
  const inputFlag = placement === 'keeps input' ? FFTW_PRESERVE_INPUT : FFTW_DESTROY_INPUT;
  const flags = FFTW_MEASURE | inputFlag | (order === 'transposed' ? FFTW_MPI_TRANSPOSED_OUT : 0);
  const plan: Pointer | null = planComplex(
    shape.length,
    lengths,
    input.pointer,
    output.pointer,
    world,
    FFTW_FORWARD,
    flags,
  );
  if (!plan) throw new Error('FFTW made no plan');

  const origin = shape.map(() => 0);
  const strides = shape.map((_, axis) => product(shape.slice(axis + 1)));
  const inputBox = { start: origin.with(0, firstRow), shape: shape.with(0, rows), strides };
  const transposedBox = {
    start: origin.with(1, firstColumn),
    shape: shape.with(1, columns),
    strides: strides.with(0, strides[1]).with(1, shape[0] * strides[1]),
  };
  return {
    name: `${serial.build}, ${placement}`,
    inputBox,
    outputBox: order === 'transposed' ? transposedBox : inputBox,
    input: input.view,
    output: output.view,
    run: () => serial.execute(plan),
    dispose() {
      serial.destroyPlan(plan);
      serial.free(input.pointer);
      if (output !== input) serial.free(output.pointer);
    },
  };
}
