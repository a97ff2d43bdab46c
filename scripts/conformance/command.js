// `npm run conformance`, in a checkout that is already installed and built.
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { listCases } from '@omnifft/conformance';
import { currentLavapipeEnv, findCurrentLavapipe } from '../devices/webgpu.devices.js';
import { ROOT } from '../shell.js';
import { runBatch } from './batch.js';
import { readResults, resultWriter } from './journal.js';
import { BACKEND_NAMES, backendNamed, keyOf, shardOf } from './suite.js';

const HELP = `npm run conformance -- backend [options]   Run the cases that have not yet passed on this device
  backend          One of ${BACKEND_NAMES.join(', ')}
  --shard k/n      Only the kth of n like parts of the suite
  --out folder     Where results are kept and resumed from. Default: conformance/results
  --lavapipe 8|16  For webgpu: current lavapipe, with subgroups of this size
  --status         Run nothing, and count the results in the folder`;

const OPTIONS = {
  shard: { type: 'string', default: '1/1' },
  out: { type: 'string', default: join(ROOT, 'conformance/results') },
  lavapipe: { type: 'string' },
  status: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
};

/** A process keeps the code that it compiles, so each takes only so many cases. */
const CASES_IN_A_PROCESS = 200;

function shardNumbers(shard) {
  const [number, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (number >= 1 && number <= count) return [number, count];
  throw new Error(`--shard takes k/n, with k from 1 to n; received '${shard}'`);
}

function driverEnv(name, lavapipe) {
  if (lavapipe === undefined) return {};
  if (name !== 'webgpu') throw new Error('--lavapipe is only for webgpu');
  if (!['8', '16'].includes(lavapipe)) throw new Error(`--lavapipe takes 8 or 16; received '${lavapipe}'`);
  if (!findCurrentLavapipe()) throw new Error('current lavapipe is not installed; see CONTRIBUTING.md');
  return currentLavapipeEnv(Number(lavapipe));
}

/** An omitted case has the `reason` in place of a verdict. */
const stateOf = (result) => (!result ? 'not run' : result.reason ? 'omitted' : result.passed ? 'passed' : 'failed');

function tally(cases, results) {
  const states = cases.map((info) => stateOf(results.get(keyOf(info))));
  const counts = ['passed', 'failed', 'omitted', 'not run'].map(
    (state) => `${states.filter((each) => each === state).length} ${state}`,
  );
  return `${counts.join(', ')}, of ${cases.length}`;
}

async function runCases(name, env, cases, write) {
  const left = new Map(cases.map((info) => [keyOf(info), info]));
  while (left.size > 0) {
    await runBatch(name, env, [...left.values()].slice(0, CASES_IN_A_PROCESS), (result, device) => {
      write(result, device);
      left.delete(keyOf(result));
      console.error(`${cases.length - left.size}/${cases.length} ${stateOf(result)} ${keyOf(result)}`);
    });
  }
}

async function main() {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  const [name] = positionals;
  if (positionals.length !== 1 || !BACKEND_NAMES.includes(name))
    throw new Error(`name one backend of ${BACKEND_NAMES.join(', ')}; received '${positionals.join(' ')}'`);
  const [numbers, env] = [shardNumbers(values.shard), driverEnv(name, values.lavapipe)];
  const all = listCases(await backendNamed(name));
  const shard = shardOf(all, ...numbers);
  if (shard.length === 0) throw new Error(`shard ${values.shard} has no cases; use fewer shards`);

  const device = await runBatch(name, env, []);
  console.log(`${name}: ${device}`);
  let results = readResults(values.out, name, device);
  const unfinished = (cases) =>
    cases.filter((info) => !['passed', 'omitted'].includes(stateOf(results.get(keyOf(info)))));
  if (!values.status) {
    await runCases(name, env, unfinished(shard), resultWriter(values.out, name));
    results = readResults(values.out, name, device);
  }

  const known = all.flatMap((info) => results.get(keyOf(info)) ?? []);
  for (const result of known.filter(({ failure }) => failure))
    console.log(`Failed: ${keyOf(result)}: ${result.failure.check}: ${result.failure.message}`);
  if (shard.length < all.length) console.log(`Shard ${values.shard}: ${tally(shard, results)}`);
  console.log(`Whole suite: ${tally(all, results)}`);
  if (known.length > 0) console.log(`Revisions: ${[...new Set(known.map(({ revision }) => revision))].join(', ')}`);
  if (unfinished(all).length === 0) console.log('This device has passed the whole suite.');
  return unfinished(shard).length > 0 ? 1 : 0;
}

process.exitCode = await main().catch(({ message }) => {
  console.error(`conformance: ${message}`);
  return 2;
});
