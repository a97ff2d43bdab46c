import { spawn } from 'node:child_process';

/** Calls `use` with an environment whose display is an Xvfb of its own. */
export async function withDisplay(use) {
  const server = spawn('Xvfb', ['-displayfd', '1', '-nolisten', 'tcp', '-noreset'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const number = await new Promise((resolve, reject) => {
      server.stdout.once('data', (line) => resolve(Number(line)));
      server.once('error', reject);
      server.once('exit', (code) => reject(new Error(`Xvfb ended with code ${code}`)));
    });
    return await use({ ...process.env, DISPLAY: `:${number}` });
  } finally {
    server.kill();
  }
}
