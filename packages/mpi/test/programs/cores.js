// Prints each rank's share of the cores, and how many threads its plans took. The argument, if there is one, is JSON:
// for each rank, the text to be read in place of some of the kernel's files, which stands in for a larger node.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { init } from '@omnifft/mpi';
import { wasm } from '@omnifft/wasm';

const isSimulated = process.argv.length > 2;
if (isSimulated) {
  const files = JSON.parse(process.argv[2])[process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK];
  const { readFileSync } = fs;
  fs.readFileSync = (path, ...rest) => files[path] ?? readFileSync(path, ...rest);
  syncBuiltinESMExports();
}
const world = await init();

/** The `threads` setting that a backend receives from a plan with these options. */
async function threadsSetting(options) {
  let threads;
  const device = await wasm.open();
  const compile = (plan, settings) => {
    threads = settings.threads;
    return device.compile(plan, settings);
  };
  const open = () => ({ description: 'a recording device', target: (...args) => device.target(...args), compile });
  await world.plan({ kind: 'fft', shape: [8, 8] }, { backend: { ...wasm, name: 'recording', open }, ...options });
  return threads;
}

/** How many workers a large transform starts. */
async function workersStarted(backend) {
  let workers = 0;
  process.on('worker', () => workers++);
  const plan = await world.plan({ kind: 'fft', shape: [1024, 1024] }, { backend, sliceBytes: 2 ** 24 });
  await plan.run(new Float32Array(plan.inputLength));
  return workers;
}

const reports = await world.gather(
  isSimulated
    ? { cores: world.cores, byDefault: await threadsSetting({}), named: await threadsSetting({ threads: 5 }) }
    : { auto: await workersStarted('auto'), threads: await workersStarted('threads'), cores: world.cores },
);
if (world.rank === 0) console.log(JSON.stringify(reports));
