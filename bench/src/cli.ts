import { packageVersion } from '#packages';
import { omnifftFunction } from './contestants/omnifft-function.js';
import { autoEntrants, measuredNative, omnifftBackends } from './contestants/omnifft-plan.js';
import { webgpuEntrants } from './contestants/omnifft-webgpu.js';
import { DEVICE_PEERS, PEERS } from './contestants/peers.js';
import { tensorFlowEntrants } from './contestants/tensorflow.js';
import { runCommand } from './node/command.js';

const CLEAR_LINE = '\r\x1b[K';

const version = packageVersion('omnifft');
const entrants = [
  ...(await omnifftBackends(version)),
  ...webgpuEntrants(version),
  ...tensorFlowEntrants(version),
  measuredNative(version),
  ...autoEntrants(version),
  omnifftFunction(version),
  ...PEERS,
  ...DEVICE_PEERS,
];

process.exitCode = await runCommand(process.argv.slice(2), entrants, {
  print: console.log,
  complain: console.error,
  progress(line) {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line);
  },
});
