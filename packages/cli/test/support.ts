import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { forgetWisdom } from 'omnifft';
import { afterEach, beforeEach, expect } from 'vitest';
import { main } from '../dist/main.js';

/** Each test has an empty folder as its working directory. */
export function inEmptyFolders() {
  const home = process.cwd();
  let folder = '';
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'omnifft-cli-'));
    process.chdir(folder);
  });
  afterEach(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  });
}

export function recorder(isTTY = false) {
  const write = (piece, _, done) => {
    stream.text += piece;
    done();
  };
  const stream = Object.assign(new Writable({ write }), { text: '', isTTY });
  return stream;
}

/** Runs a command line in this process, with no wisdom left from the last. */
export async function omnifft(line, files = {}) {
  for (const [name, contents] of Object.entries(files)) writeFileSync(name, contents);
  forgetWisdom();
  const [stdout, stderr] = [recorder(), recorder()];
  const status = await main(line.split(' ').filter(Boolean), { stdout, stderr });
  return { status, stdout: stdout.text, stderr: stderr.text };
}

export async function json(line, files) {
  const { status, stdout, stderr } = await omnifft(`${line} --json`, files);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return JSON.parse(stdout);
}

export async function expectRefusal(line, cause, files, status = 2) {
  const outcome = await omnifft(line, files);
  expect(outcome).toEqual({ status, stdout: '', stderr: expect.stringMatching(/^omnifft: [^\n]+\n$/) });
  expect(outcome.stderr).toMatch(cause);
}
