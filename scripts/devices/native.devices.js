import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

function buildsAndRuns(flags) {
  const folder = mkdtempSync(join(tmpdir(), 'omnifft-probe-'));
  const program = join(folder, 'probe');
  const input = '#include <pthread.h>\nint main(void) { return 0; }\n';
  const env = { ...process.env, ASAN_OPTIONS: 'detect_leaks=0' };
  try {
    const built = spawnSync('cc', [...flags, '-o', program, '-x', 'c', '-'], { input });
    return built.status === 0 && spawnSync(program, { env }).status === 0;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** GCC's sanitizer can crash at start-up in a relocatable program, on kernels that randomise addresses widely. */
export const SANITIZER_FLAGS = ['-fsanitize=address', ...(process.platform === 'linux' ? ['-no-pie'] : [])];

export const hasCompiler = () => process.platform !== 'win32' && buildsAndRuns([]);
export const hasSanitizer = () => process.platform !== 'win32' && buildsAndRuns(SANITIZER_FLAGS);

export default [
  { name: 'A C compiler (the native backend)', packages: ['gcc', 'libc6-dev'], isPresent: hasCompiler },
  { name: 'AddressSanitizer', packages: ['gcc', 'libc6-dev'], isPresent: hasSanitizer },
];
