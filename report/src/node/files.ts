import { accessSync, constants, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { messageOf } from '@omnifft/bench';
import { InputError, parseResults, type Results } from '../format.js';
import { pageOf } from './html.js';
import { summaryOf } from './markdown.js';
import { inPackage, type StaticSite } from './site.js';

const RESULT_FILE = 'results.json';

/** Reads results from a result file, or from the folder of a report. */
export function readResults(path: string): Results {
  let json: string;
  try {
    json = readFileSync(statSync(path).isDirectory() ? join(path, RESULT_FILE) : path, 'utf8');
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${messageOf(error)}`);
  }
  // Some Windows editors begin a file with a byte order mark.
  return parseResults(json.replace(/^\uFEFF/, ''), path);
}

/**
 * Creates the output folder and checks that it is empty and writable. Called before measuring, so that a bad path does
 * not cost a whole run.
 */
export function prepareFolder(requested: string | undefined): string {
  const folder = resolve(requested ?? inPackage(`results/${new Date().toISOString().replace(/[:.]/g, '-')}`));
  try {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new InputError(`cannot write to ${folder}: ${messageOf(error)}`);
  }
  if (readdirSync(folder).length > 0) throw new InputError(`${folder} is not empty; give --out a new or empty folder`);
  return folder;
}

export function writeFiles(folder: string, files: StaticSite): void {
  for (const [name, contents] of files) {
    const path = join(folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contents, { flag: 'wx' });
    } catch (error) {
      throw new InputError(`cannot write ${path}: ${messageOf(error)}`);
    }
  }
}

export async function writeReport(folder: string, results: Results): Promise<void> {
  // The results are written first, so that the measurements are saved even if rendering the report fails.
  writeFiles(folder, new Map([[RESULT_FILE, `${JSON.stringify(results)}\n`]]));
  writeFiles(
    folder,
    new Map([
      ['summary.md', summaryOf(results)],
      ['index.html', await pageOf(results)],
    ]),
  );
}
