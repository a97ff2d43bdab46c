import { execFile, spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { FFTError } from '@omnifft/core';
import { countCores } from './cores.js';
import { Semaphore } from './semaphore.js';

export interface Compiler {
  /** The name and version to show to users, such as 'GCC 12.2.0'. */
  readonly name: string;
  /** The macros that the compiler predefines for this CPU. */
  readonly macros: ReadonlyMap<string, string>;
  /** Everything besides the source that decides the machine code. It is part of the cache's key. */
  readonly identity: string;
  /** Compiles the source into a shared library at the path `file`. */
  build(source: string, file: string): Promise<void>;
  buildSync(source: string, file: string): void;
}

const REMEDY =
  'install GCC or Clang (`apt-get install gcc libc6-dev`, or `xcode-select --install`), or name one in the CC variable';
const LONGEST_BUILD_MS = 600_000;

/** Keeps to one running compiler for each core. */
const builds = new Semaphore(countCores());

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

/** Asks a compiler for its predefined macros, which tell its kind, its version and the host's instruction set. */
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
  const commandLine = [...command, ...flags, ...optimisationFlags(macros), '-pipe', '-fPIC', '-shared', '-pthread'];
  const commandLineFor = (file: string): string[] => [...commandLine, '-o', file, '-x', 'c', '-'];
  const fail = (cause: Error): never => {
    const message = `${name} could not build a library (${cause.message}); ${REMEDY}`;
    throw new FFTError('BACKEND_UNAVAILABLE', message, { cause });
  };
  return {
    name,
    macros,
    identity: JSON.stringify([commandLine, [...macros].sort(), cpus()[0]?.model]),
    async build(source, file) {
      await builds.run(() => execute(commandLineFor(file), source)).catch(fail);
    },
    buildSync(source, file) {
      const [program, ...parameters] = commandLineFor(file);
      const options = { input: source, timeout: LONGEST_BUILD_MS, encoding: 'utf8' } as const;
      const { status, signal, error, stderr } = spawnSync(program, parameters, options);
      if (status !== 0) fail(failure(stderr ?? '', error?.message ?? signal ?? status));
    },
  };
}

/**
 * The printed C is already simplified and ordered, so the compiler need only allocate registers and fuse multiply-adds.
 */
function optimisationFlags(macros: ReadonlyMap<string, string>): string[] {
  return [
    '-O1',
    // Clang's instruction scheduler and GCC's replacement of temporaries would reorder a kernel, which then spills more
    // registers. GCC fuses multiply-adds only if its expensive optimisations are on.
    ...(macros.has('__clang__') ? ['-mllvm', '-enable-misched=0'] : ['-fno-tree-ter', '-fexpensive-optimizations']),
    '-ffp-contract=fast',
    // A square root is then an instruction, and never a call to the maths library, which is not linked.
    '-fno-math-errno',
    ...(macros.has('__AVX512VL__') ? ['-mprefer-vector-width=512'] : []),
  ];
}

/** Runs a program, with no shell, and gives its output. */
function execute([program, ...parameters]: readonly string[], input: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, parameters, { timeout: LONGEST_BUILD_MS }, (error, output, stderr) => {
      if (!error) resolve(output);
      else if (error.code === 'ENOENT') reject(new Error('not found'));
      else reject(failure(stderr, error.signal ?? error.code));
    });
    // Writing fails if the program has exited early. The callback above reports why, so this error is ignored.
    child.stdin?.on('error', () => {}).end(input);
  });
}

function failure(stderr: string, exitStatus: unknown): Error {
  return new Error(stderr.trim().slice(0, 500) || `ended with ${exitStatus}`);
}
