import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { Unsupported } from '../contestant.js';
import { SAMPLE_RATE } from './cases.js';
import type { TrialRequest, TrialResult } from './trial.js';

const FLAGS = ['--autoplay-policy=no-user-gesture-required', '--disable-gpu', '--disable-background-networking'];
/** A worklet has no clock finer than a millisecond, so the times are those of this event in Chromium's own trace. */
const TRACED = {
  category: 'disabled-by-default-audio-worklet',
  name: 'AudioWorkletProcessor::Process (author script execution)',
};
const TIME_LIMIT_MS = 120_000;

interface TraceEvent {
  readonly name: string;
  /** The start and the duration, in microseconds. */
  readonly ts: number;
  readonly dur: number;
}

/** Runs a trial so many times in real time, each in the AudioWorklet of a new page. */
export async function runInWorklets(request: TrialRequest, rounds: number): Promise<TrialResult[]> {
  const executablePath = findChromium();
  if (!executablePath) throw new Unsupported('Chromium is not on the PATH, and CHROMIUM_PATH is not set');
  const [{ chromium }, { build }] = await Promise.all([import('playwright-core'), import('esbuild')]);
  const entryPoints = [fileURLToPath(new URL('processor.js', import.meta.url))];
  const [script] = (await build({ entryPoints, bundle: true, format: 'esm', write: false })).outputFiles;
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  const server = createServer(({ url }, response) => {
    if (url === '/processor.js') response.writeHead(200, { 'content-type': 'text/javascript' }).end(script.text);
    else response.writeHead(200, { 'content-type': 'text/html' }).end('<title>streams</title>');
  });
  try {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
    const results: TrialResult[] = [];
    while (results.length < rounds) results.push(await traceTrial(browser, url, request));
    return results;
  } finally {
    await browser.close();
    server.close();
  }
}

function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const paths = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((folder) => join(folder, name)),
  );
  return process.env.CHROMIUM_PATH ?? paths.find(existsSync);
}

async function traceTrial(browser: Browser, url: string, request: TrialRequest): Promise<TrialResult> {
  const page = await browser.newPage();
  await page.goto(url);
  await browser.startTracing(page, { categories: [TRACED.category] });
  const checked = await page.evaluate(play, { request, sampleRate: SAMPLE_RATE, timeLimit: TIME_LIMIT_MS });
  const { traceEvents }: { traceEvents: TraceEvent[] } = JSON.parse(String(await browser.stopTracing()));
  await page.close();
  const calls = traceEvents.filter(({ name }) => name === TRACED.name).sort((a, b) => a.ts - b.ts);
  if (calls.length <= request.blocks) throw new Error(`the trace has only ${calls.length} calls of process()`);
  return { ...checked, seconds: calls.slice(0, request.blocks).map(({ dur }) => dur / 1e6) };
}

/** This function is sent to the page as text, so it can use nothing else in this file. */
async function play(given: {
  request: TrialRequest;
  sampleRate: number;
  timeLimit: number;
}): Promise<Omit<TrialResult, 'seconds'>> {
  const context = new AudioContext({ sampleRate: given.sampleRate });
  await context.audioWorklet.addModule('/processor.js');
  const node = new AudioWorkletNode(context, 'trial', { processorOptions: given.request });
  node.connect(context.destination);
  return new Promise((resolve, reject) => {
    node.port.onmessage = ({ data }) => (data === 'done' ? node.port.postMessage('check') : resolve(data));
    node.onprocessorerror = ({ message }) => reject(new Error(message));
    setTimeout(() => reject(new Error('the worklet did not finish')), given.timeLimit);
  });
}
