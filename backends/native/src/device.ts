import { availableParallelism } from 'node:os';
import { FFTError } from '@omnifft/core';
import { type Arithmetic, checkMemory, type Device, scalarBytes } from '@omnifft/core/backend';
import { type Machine, scheduleForVectors, vectorTarget } from '@omnifft/core/vector';
import type { LibraryHandle } from 'koffi';
import { printModule } from './c/module.js';
import { cacheFolder, LibraryCache } from './cache.js';
import { findCompiler } from './compiler.js';
import { type InstructionSet, instructionSetOf, machineOf } from './instruction-set.js';
import { importKoffi } from './koffi.js';
import { bytesHeld, deviceLimit } from './memory.js';
import { NativeProgram } from './program.js';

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
  const instructionSet = overrides.instructionSet ?? instructionSetOf(compiler.macros);
  const machineFor = (arithmetic: Arithmetic): Machine => machineOf(instructionSet, scalarBytes(arithmetic));

  return {
    description: `C for ${instructionSet.name}, compiled by ${compiler.name}`,
    target: (kind) => vectorTarget(machineFor({ kind }), { kind }),
    async compile(plan, { memoryLimit, threads = 1 }) {
      const schedule = scheduleForVectors(plan, machineFor(plan.arithmetic));
      const mostThreads = threads > 1 ? Math.min(threads, availableParallelism()) : undefined;
      const module = printModule(plan, schedule, mostThreads, overrides.workPerThread);
      checkMemory(bytesHeld(module), memoryLimit, deviceLimit());
      const { library, origin } = await cache.load(module.source);
      const threading = module.threads ? `${module.threads}, off the event loop` : "the caller's";
      const description = `${schedule.description}\nthreads: ${threading}\ncode: ${origin}`;
      try {
        return new NativeProgram(plan, module, { koffi, library, description });
      } catch (error) {
        library.unload();
        throw error;
      }
    },
  };
}

/** A compiler that preprocesses may still lack an assembler, a linker, headers or vector extensions. */
async function checkToolchain(cache: LibraryCache<LibraryHandle>): Promise<void> {
  const { library } = await cache.load(
    '#include <pthread.h>\ntypedef float v4 __attribute__((vector_size(16)));\nv4 twice(v4 x) { return x + x; }\n',
  );
  library.unload();
}
