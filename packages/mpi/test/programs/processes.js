// Plans and runs a transform, and prints the processes that each rank started after MPI_Init and the backends that it
// used. The argument is JSON: the spec, the plan's options, and `precompileFor`, a number of ranks to compile for instead.
import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import * as mpi from '@omnifft/mpi';
import koffi from 'koffi';

const { spec, options, precompileFor } = JSON.parse(process.argv[2]);

function isMpiInitialised() {
  const flag = new Int32Array(1);
  // The package loads MPI with global symbols before it starts any process.
  koffi.load(null).func('int MPI_Initialized(void *)')(flag);
  return flag[0] !== 0;
}

async function runJob() {
  const started = [];
  // Every asynchronous way to start a process goes through the first of these.
  for (const [owner, name] of [
    [childProcess.ChildProcess.prototype, 'spawn'],
    ...['spawnSync', 'execSync', 'execFileSync'].map((name) => [childProcess, name]),
  ]) {
    const original = owner[name];
    owner[name] = function (...args) {
      if (isMpiInitialised()) started.push(args[0].file ?? args[0]);
      return original.apply(this, args);
    };
  }
  syncBuiltinESMExports();

  const world = await mpi.init();
  const plan = await world.plan(spec, options);
  await plan.run(new Float32Array(plan.inputLength));
  const backends = [...new Set(plan.explain().match(/(?<= on )\w+(?=; slices)/g))];
  const reports = await world.gather({ started, backends });
  if (world.rank === 0) console.log(JSON.stringify(reports));
}

if (precompileFor) await mpi.precompile(spec, { ...options, ranks: precompileFor });
else await runJob();
