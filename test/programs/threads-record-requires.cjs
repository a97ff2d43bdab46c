// Preloaded into a worker, this appends whatever the worker passes to require() to the file that workerData names.
const { appendFileSync } = require('node:fs');
const Module = require('node:module');
const { workerData: log } = require('node:worker_threads');

const load = Module._load;
Module._load = (request, ...rest) => {
  appendFileSync(log, `${request}\n`);
  return load(request, ...rest);
};
