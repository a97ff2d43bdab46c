import { execFile, spawn } from 'node:child_process';
import { promisify } from 'node:util';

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

/** What the default export of one of `programs/` gives in a Node process that must stay quiet and end by itself. */
export async function runInNode(program, { argument, env, mayWarn = false } = {}) {
  const script = `import main from '${new URL(`programs/${program}`, import.meta.url)}';
    console.log(JSON.stringify(await main(${JSON.stringify(argument)})));`;
  const options = { env, maxBuffer: 2 ** 28 };
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--input-type=module', '-e', script],
    options,
  );
  if (stderr && !mayWarn) throw new Error(`${program} wrote to standard error: ${stderr}`);
  return JSON.parse(stdout);
}

export function runInNodeOnDisplay(program, { argument } = {}) {
  return withDisplay((env) => runInNode(program, { argument, env }));
}
