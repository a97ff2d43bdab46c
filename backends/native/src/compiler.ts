import { execFile, spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { FFTError } from '@omnifft/core';
import { countCores } from './cores.js';
import { Gate } from './gate.js';

export interface Compiler {
  /** For people: 'GCC 12.2.0'. */
  readonly name: string;
  /** Those that it predefines for this CPU. */
  readonly macros: ReadonlyMap<string, string>;
  /** All that decides the machine code, but for the source. */
  readonly identity: string;
  /** Writes a shared library. */
  build(source: string, file: string): Promise<void>;
  buildSync(source: string, file: string): void;
}

const REMEDY =
  'install GCC or Clang (`apt-get install gcc libc6-dev`, or `xcode-select --install`), or name one in the CC variable';
const LONGEST_BUILD_MS = 600_000;

const builds = new Gate(countCores());

/** The compiler that `CC` names, or else the first of the usual ones that works. */
export async function findCompiler(): Promise<Compiler> {
  const named = process.env.CC?.trim();
  const failures: string[] = [];
  for (const command of named ? [named.split(/\s+/)] : [['cc'], ['gcc'], ['clang']]) {
    try {
      return await probe(command);
    } catch (error) {
      failures.push(`${command.join(' ')}: ${(error as Error).message}`);
    }
  }
  throw new FFTError(
    'BACKEND_UNAVAILABLE',
    `the native backend found no C compiler (${failures.join('; ')}); ${REMEDY}`,
  );
}

async function probe(command: readonly string[]): Promise<Compiler> {
  const listMacros = async (flags: string[]): Promise<{ flags: string[]; listing: string }> => ({
    flags,
    listing: await execute([...command, ...flags, '-dM', '-E', '-x', 'c', '-'], ''),
  });
  const forHost = process.arch === 'x64' ? '-march=native' : '-mcpu=native';
  const { flags, listing } = await listMacros([forHost]).catch(() => listMacros([]));
  const macros = new Map([...listing.matchAll(/^#define (\w+) (.*)$/gm)].map(([, name, value]) => [name, value]));
  if (!macros.has('__GNUC__')) throw new Error('neither GCC nor Clang');

  const isClang = macros.has('__clang__');
  const version = isClang
    ? ['__clang_major__', '__clang_minor__', '__clang_patchlevel__']
    : ['__GNUC__', '__GNUC_MINOR__', '__GNUC_PATCHLEVEL__'];
  const name = `${isClang ? 'Clang' : 'GCC'} ${version.map((macro) => macros.get(macro)).join('.')}`;
  const line = [...command, ...flags, ...optimisationFlags(macros), '-pipe', '-fPIC', '-shared', '-pthread'];
  const lineFor = (file: string): string[] => [...line, '-o', file, '-x', 'c', '-'];
  const fail = (cause: Error): never => {
    const message = `${name} could not build a library (${cause.message}); ${REMEDY}`;
    throw new FFTError('BACKEND_UNAVAILABLE', message, { cause });
  };
  return {
    name,
    macros,
    identity: JSON.stringify([line, [...macros].sort(), cpus()[0]?.model]),
    async build(source, file) {
      await builds.pass(() => execute(lineFor(file), source)).catch(fail);
    },
    buildSync(source, file) {
      const [program, ...parameters] = lineFor(file);
      const options = { input: source, timeout: LONGEST_BUILD_MS, encoding: 'utf8' } as const;
      const { status, signal, error, stderr } = spawnSync(program, parameters, options);
      if (status !== 0) fail(failure(stderr ?? '', error?.message ?? signal ?? status));
    },
  };
}

/** The code comes simplified and in order, so little is left to do but allocate registers and fuse multiply-adds. */
function optimisationFlags(macros: ReadonlyMap<string, string>): string[] {
  return [
    '-O1',
    // Each would otherwise reorder the body and spill more. GCC fuses only among its expensive optimisations.
    ...(macros.has('__clang__') ? ['-mllvm', '-enable-misched=0'] : ['-fno-tree-ter', '-fexpensive-optimizations']),
    '-ffp-contract=fast',
    ...(macros.has('__AVX512VL__') ? ['-mprefer-vector-width=512'] : []),
  ];
}

/** Runs a program, with no shell, and gives its output. */
function execute([program, ...parameters]: readonly string[], input: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, parameters, { timeout: LONGEST_BUILD_MS }, (error, output, complaints) => {
      if (!error) resolve(output);
      else if (error.code === 'ENOENT') reject(new Error('not found'));
      else reject(failure(complaints, error.signal ?? error.code));
    });
    // A program that stops reading has failed, and the callback says how.
    child.stdin?.on('error', () => {}).end(input);
  });
}

function failure(complaints: string, ending: unknown): Error {
  return new Error(complaints.trim().slice(0, 500) || `ended with ${ending}`);
}
