import { packageVersion } from '#packages';
import { omnifftFunction } from './contestants/omnifft-function.js';
import { autoLoaders, measuredNative, omnifftBackends } from './contestants/omnifft-plan.js';
import { webgpuLoaders } from './contestants/omnifft-webgpu.js';
import { AUDIO_PEERS, DEVICE_PEERS, PEERS } from './contestants/peers.js';
import { tensorFlowLoaders } from './contestants/tensorflow.js';
import { runCommand } from './node/command.js';

const CLEAR_LINE = '\r\x1b[K';

const version = packageVersion('omnifft');
const loaders = [
  ...(await omnifftBackends(version)),
  ...webgpuLoaders(version),
  ...tensorFlowLoaders(version),
  measuredNative(version),
  ...autoLoaders(version),
  omnifftFunction(version),
  ...PEERS,
  ...AUDIO_PEERS,
  ...DEVICE_PEERS,
];

process.exitCode = await runCommand(process.argv.slice(2), loaders, {
  print: console.log,
  complain: console.error,
  progress(line) {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line);
  },
});
