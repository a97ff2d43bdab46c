#!/usr/bin/env node
import { main } from '../dist/main.js';

// A reader such as `head` may leave before the end.
process.stdout.on('error', (error) => {
  if (error.code !== 'EPIPE') throw error;
});
process.exitCode = await main(process.argv.slice(2), process);
