import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FFTError } from '@omnifft/core';
import { privateFolder } from './cache-folder.js';
import type { Compiler } from './compiler.js';

export interface Loaded<Library> {
  readonly library: Library;
  /** Where the library came from, in words for `explain()`. */
  readonly origin: string;
}

export interface CacheLimits {
  readonly entries: number;
  readonly bytes: number;
}

const LIMITS: CacheLimits = { entries: 1024, bytes: 2 ** 26 };
/** An entry's file name is its key followed by the digest of its contents, so one rename publishes both. */
const ENTRY = /^[0-9a-f]{32}-[0-9a-f]{32}\.so$/;
const BUILD_FOLDER_PREFIX = 'omnifft-build-';
/** A build folder this old was left by a process that died. */
const ABANDONED_MS = 3_600_000;

/**
 * A generator that yields the path of each library that it needs compiled. `load` awaits the compiler and `loadSync`
 * blocks on it, and both share the logic in the generator.
 */
type BuildSteps<Result> = Generator<string, Result, void>;

/** Compiles C into libraries, loads them, and keeps them on disk. Processes can share the folder without locks. */
export class LibraryCache<Library> {
  private readonly folder: string | undefined;
  private readonly compiler: Compiler;
  private readonly open: (file: string) => Library;
  private readonly limits: CacheLimits;
  /**
   * The latest unfinished `load` of each key. Another `load` of that key waits for it, and so finds the library in the
   * cache instead of compiling it again.
   */
  private readonly pending = new Map<string, Promise<unknown>>();

  constructor(folder: string | undefined, compiler: Compiler, open: (file: string) => Library, limits = LIMITS) {
    this.folder = folder;
    this.compiler = compiler;
    this.open = open;
    this.limits = limits;
  }

  async load(source: string): Promise<Loaded<Library>> {
    const key = this.keyOf(source);
    const attempt = async (): Promise<Loaded<Library>> => {
      const work = this.findOrBuild(key);
      let step = work.next();
      while (!step.done) {
        step = await this.compiler.build(source, step.value).then(
          () => work.next(),
          (error) => work.throw(error),
        );
      }
      return step.value;
    };
    const loading = this.pending.get(key)?.then(attempt, attempt) ?? attempt();
    this.pending.set(key, loading);
    try {
      return await loading;
    } finally {
      if (this.pending.get(key) === loading) this.pending.delete(key);
    }
  }

  loadSync(source: string): Loaded<Library> {
    const work = this.findOrBuild(this.keyOf(source));
    let step = work.next();
    while (!step.done) {
      let resume = (): typeof step => work.next();
      try {
        this.compiler.buildSync(source, step.value);
      } catch (error) {
        resume = () => work.throw(error);
      }
      step = resume();
    }
    return step.value;
  }

  /** Loads a library only if it is already in the cache. This never runs the compiler. */
  loadCached(source: string): Loaded<Library> {
    const folder = ignoringErrors(() => privateFolder(this.folder));
    const library = folder && ignoringErrors(() => this.find(folder, this.keyOf(source)));
    if (library) return { library, origin: `from the cache in ${folder}` };
    throw new FFTError('UNSUPPORTED', "this plan has not been compiled yet; name the backend, or use effort 'measure'");
  }

  private keyOf(source: string): string {
    return digestOf(`${this.compiler.identity}\n${source}`);
  }

  private *findOrBuild(key: string): BuildSteps<Loaded<Library>> {
    let cacheFailure: string;
    try {
      const folder = privateFolder(this.folder);
      const found = this.find(folder, key);
      if (found) return { library: found, origin: `from the cache in ${folder}` };
      const library = yield* this.build(folder, (file) => this.publish(file, folder, key));
      return { library, origin: `compiled for the cache in ${folder}` };
    } catch (error) {
      cacheFailure = (error as Error).message;
    }
    // The folder may be unsafe, full, read-only or mounted noexec. The plan is then built without it.
    try {
      return { library: yield* this.build(tmpdir()), origin: `compiled, and not cached (${cacheFailure})` };
    } catch (cause) {
      if (cause instanceof FFTError) throw cause;
      const problem = `could not load code from its cache (${cacheFailure}) or ${tmpdir()} (${(cause as Error).message})`;
      const remedy = 'set XDG_CACHE_HOME to a folder of your own where programs may run';
      throw new FFTError('BACKEND_UNAVAILABLE', `the native backend ${problem}; ${remedy}`, { cause });
    }
  }

  private find(folder: string, key: string): Library | undefined {
    for (const name of fs.readdirSync(folder)) {
      if (!name.startsWith(key)) continue;
      const file = join(folder, name);
      // An entry that is unreadable, or that another process has just evicted, is treated like a damaged entry.
      const library = ignoringErrors(() =>
        fs.lstatSync(file).isFile() && name === entryName(key, file) ? this.open(file) : undefined,
      );
      if (library) {
        ignoringErrors(() => fs.utimesSync(file, new Date(), new Date()));
        return library;
      }
      remove(file);
    }
    return undefined;
  }

  /**
   * Compiles in a new folder under `parent`. The library is loaded before it is published, because another process
   * could evict it as soon as it is in the cache.
   */
  private *build(parent: string, publish?: (file: string) => void): BuildSteps<Library> {
    const buildFolder = fs.mkdtempSync(join(parent, BUILD_FOLDER_PREFIX));
    try {
      const file = join(buildFolder, 'kernels.so');
      yield file;
      const library = this.open(file);
      ignoringErrors(() => publish?.(file));
      return library;
    } finally {
      remove(buildFolder);
    }
  }

  private publish(file: string, folder: string, key: string): void {
    fs.chmodSync(file, 0o500);
    fs.renameSync(file, join(folder, entryName(key, file)));
    this.trim(folder);
  }

  /** Removes the least recently used entries until the cache is within its limits, and any abandoned build folders. */
  private trim(folder: string): void {
    const listed = fs.readdirSync(folder).flatMap((name) => {
      const status = fs.lstatSync(join(folder, name), { throwIfNoEntry: false });
      return status ? [{ name, size: status.size, used: status.mtimeMs }] : [];
    });
    let [entries, bytes] = [0, 0];
    for (const { name, size, used } of listed.sort((a, b) => b.used - a.used)) {
      if (ENTRY.test(name)) {
        entries++;
        bytes += size;
        if (entries > this.limits.entries || bytes > this.limits.bytes) remove(join(folder, name));
      } else if (name.startsWith(BUILD_FOLDER_PREFIX) && Date.now() - used > ABANDONED_MS) remove(join(folder, name));
    }
  }
}

function entryName(key: string, file: string): string {
  return `${key}-${digestOf(fs.readFileSync(file))}.so`;
}

function digestOf(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex').slice(0, 32);
}

function remove(path: string): void {
  ignoringErrors(() => fs.rmSync(path, { recursive: true, force: true }));
}

/** Runs an action whose failure need not stop a plan. Returns undefined if the action throws. */
function ignoringErrors<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
