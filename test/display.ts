import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { withDisplay } from '../scripts/devices/display.js';

export { withDisplay };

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
