import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, test } from 'vitest';
import { MPICH, mpich5Library, STANDARD_ABI } from '../../../scripts/devices/mpi.devices.js';
import { hasCompiler } from '../../../scripts/devices/native.devices.js';
import { lacks, reportOf } from './launch.js';

test.skipIf(lacks(STANDARD_ABI)).each([
  ['libmpi_abi.so.1', STANDARD_ABI.library],
  ['libmpi.so.12', MPICH.library],
])("MPICH 5's %s is called through the ABI that it has", async (file, library) => {
  const report = await reportOf(STANDARD_ABI, 2, 'library', [], { OMNIFFT_MPI_LIBRARY: mpich5Library(file) });
  expect(report).toEqual({ library: expect.stringMatching(library), ranks: [0, 1] });
});

describe.skipIf(lacks({ isPresent: hasCompiler }))('a library is refused before MPI is initialised', () => {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-mpi-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  const named = (version) => `
    int MPI_Get_library_version(char *text, int *length) {
      __builtin_strcpy(text, "${version}");
      *length = ${version.length};
      return 0;
    }`;
  const abiVersion = (major, minor) => `
    int MPI_Abi_get_version(int *major, int *minor) { *major = ${major}; *minor = ${minor}; return 0; }`;

  test.each([
    ['if it is not MPI at all', 'int unrelated;', /it has no MPI_Get_library_version/],
    ['if it is an unknown implementation', named('Acme MPI 2.1'), /'Acme MPI 2.1' has neither Open MPI's ABI/],
    ['if it says that it lacks the standard ABI', named('Acme MPI 5') + abiVersion(-1, -1), /'Acme MPI 5' has neither/],
    ["if it has MPICH's name but not its ABI", named('MPICH Version: 4.2'), /'MPICH Version: 4.2' has neither/],
    [
      'if its standard ABI is a later one',
      named('MPICH Version: 9') + abiVersion(2, 0),
      /version 2\.0 of the standard/,
    ],
    ['if it lacks a function', named('Acme MPI 5') + abiVersion(1, 0), /MPI_Initialized/],
  ])('%s', (_, source, cause) => {
    const file = join(mkdtempSync(join(folder, 'stub-')), 'libmpi.so');
    execFileSync('cc', ['-shared', '-fPIC', '-o', file, '-x', 'c', '-'], { input: source });
    const program = fileURLToPath(new URL('programs/library.js', import.meta.url));
    const env = { ...process.env, OMNIFFT_MPI_LIBRARY: file };
    const error = JSON.parse(execFileSync(process.execPath, [program], { env, encoding: 'utf8' }));
    expect(error).toEqual({ name: 'FFTError', code: 'BACKEND_UNAVAILABLE', message: expect.stringMatching(cause) });
    expect(error.message).toContain(`cannot use ${file} as an MPI library`);
  });
});
