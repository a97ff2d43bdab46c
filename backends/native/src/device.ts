import { FFTError } from '@omnifft/core';
import {
  type Arithmetic,
  checkMemory,
  type Device,
  finishInSlices,
  type PlanIR,
  type Settings,
  scalarBytes,
} from '@omnifft/core/backend';
import { type Machine, scheduleForVectors, type VectorProgram, vectorTarget } from '@omnifft/simd';
import { scheduleInSteps } from '@omnifft/simd/internal';
import type { LibraryHandle } from 'koffi';
import { printModule } from './c/module.js';
import { LibraryCache, type Loaded } from './cache.js';
import { cacheFolder } from './cache-folder.js';
import { findCompiler } from './compiler.js';
import { countCores } from './cores.js';
import { costsAt } from './costs.js';
import { type InstructionSet, instructionSetOf, machineOf } from './instruction-set.js';
import { importKoffi } from './koffi.js';
import { bytesHeld, deviceLimit } from './memory.js';
import { NativeProgram } from './program.js';

/** A plan's C source, and a function that makes the program once that source has been compiled and loaded. */
interface PrintedPlan {
  readonly source: string;
  readonly isLong: boolean;
  /** It yields every so often while it fills in the constants. If it fails, it unloads the library. */
  finish(loaded: Loaded<LibraryHandle>): Generator<unknown, NativeProgram>;
}

let opening: Promise<Device> | undefined;

export function openDevice(): Promise<Device> {
  opening ??= createDevice();
  return opening;
}

/** For tests. The C is portable, so it may be scheduled for an instruction set that is not the host's. */
interface Overrides {
  readonly instructionSet?: InstructionSet;
  readonly workPerThread?: number;
}

export async function createDevice(overrides: Overrides = {}): Promise<Device> {
  if (process.platform === 'win32' || !/64|s390x/.test(process.arch)) {
    const host = `${process.platform} ${process.arch}`;
    throw new FFTError('BACKEND_UNAVAILABLE', `the native backend needs a 64-bit Unix, not ${host}; use 'wasm' here`);
  }
  const koffi = await importKoffi();
  const compiler = await findCompiler();
  const cache = new LibraryCache(cacheFolder(), compiler, (file) => koffi.load(file));
  await checkToolchain(cache);
  const cores = countCores();
  const instructionSet = overrides.instructionSet ?? instructionSetOf(compiler.macros);
  const machineFor = (arithmetic: Arithmetic): Machine => machineOf(instructionSet, scalarBytes(arithmetic));

  const prepare = (plan: PlanIR, schedule: VectorProgram, { memoryLimit, threads = 1 }: Settings): PrintedPlan => {
    const mostThreads = threads > 1 ? Math.min(threads, cores) : undefined;
    const module = printModule(plan, schedule, mostThreads, overrides.workPerThread);
    checkMemory(bytesHeld(module), memoryLimit, deviceLimit());
    const threading = module.threads ? `${module.threads}, off the event loop` : "the caller's";
    return {
      source: module.source,
      isLong: module.isLong,
      *finish({ library, origin }) {
        const description = `${schedule.description}\nthreads: ${threading}\ncode: ${origin}`;
        try {
          const program = new NativeProgram(plan, module, { koffi, library, description });
          yield* program.filling(module.constants);
          return program;
        } catch (error) {
          library.unload();
          throw error;
        }
      },
    };
  };

  return {
    description: `C for ${instructionSet.name}, compiled by ${compiler.name}`,
    threadCounts: [cores, cores >> 1].filter((count) => count > 1),
    costs: (arithmetic) => costsAt(instructionSet.vectorBytes, arithmetic),
    target: (arithmetic) => vectorTarget(machineFor(arithmetic), arithmetic),
    compile(plan, settings) {
      const { source, finish } = prepare(plan, scheduleForVectors(plan, machineFor(plan.arithmetic)), settings);
      return finishAtOnce(finish(settings.cachedOnly ? cache.loadCached(source) : cache.loadSync(source)));
    },
    async compileAsync(plan, settings, signal) {
      const schedule = await finishInSlices(scheduleInSteps(plan, machineFor(plan.arithmetic)), signal);
      const { source, isLong, finish } = prepare(plan, schedule, settings);
      const finishing = finish(settings.cachedOnly ? cache.loadCached(source) : await cache.load(source));
      if (!isLong) return finishAtOnce(finishing);
      // The generator must have started before an abort can be thrown into it, or it would not unload the library.
      const first = finishing.next();
      return first.done ? first.value : finishInSlices(finishing, signal);
    },
  };
}

function finishAtOnce<Result>(work: Generator<unknown, Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/**
 * Builds a tiny library, since a compiler that can preprocess may still lack an assembler, a linker, headers or vector
 * extensions.
 */
async function checkToolchain(cache: LibraryCache<LibraryHandle>): Promise<void> {
  const { library } = await cache.load(
    '#include <pthread.h>\ntypedef float v4 __attribute__((vector_size(16)));\nv4 twice(v4 x) { return x + x; }\n',
  );
  library.unload();
}
