import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FFTError } from '@omnifft/core';
import { privateFolder } from './cache-folder.js';
import type { Compiler } from './compiler.js';

export interface Loaded<Library> {
  readonly library: Library;
  /** For people: where it came from. */
  readonly origin: string;
}

export interface CacheLimits {
  readonly entries: number;
  readonly bytes: number;
}

const LIMITS: CacheLimits = { entries: 1024, bytes: 2 ** 26 };
/** An entry is named by its key and then the digest of its contents, so one rename publishes both. */
const ENTRY = /^[0-9a-f]{32}-[0-9a-f]{32}\.so$/;
const WORKSHOP_PREFIX = 'omnifft-build-';
/** A build folder this old was left by a process that died. */
const ABANDONED_MS = 3_600_000;

/** Work that yields each file that it wants compiled, so that one text serves both to block and to wait. */
type Building<Result> = Generator<string, Result, void>;

/** Turns C into loaded libraries, and keeps them on disk. Processes share a folder with no locks. */
export class LibraryCache<Library> {
  private readonly folder: string | undefined;
  private readonly compiler: Compiler;
  private readonly open: (file: string) => Library;
  private readonly limits: CacheLimits;
  /** The latest request for each key. The next one waits for it, and then finds its entry. */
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

  /** Never runs the compiler. */
  loadCached(source: string): Loaded<Library> {
    const folder = tried(() => privateFolder(this.folder));
    const library = folder && tried(() => this.find(folder, this.keyOf(source)));
    if (library) return { library, origin: `from the cache in ${folder}` };
    throw new FFTError('UNSUPPORTED', "this plan has not been compiled yet; name the backend, or use effort 'measure'");
  }

  private keyOf(source: string): string {
    return digestOf(`${this.compiler.identity}\n${source}`);
  }

  private *findOrBuild(key: string): Building<Loaded<Library>> {
    let trouble: string;
    try {
      const folder = privateFolder(this.folder);
      const found = this.find(folder, key);
      if (found) return { library: found, origin: `from the cache in ${folder}` };
      const library = yield* this.build(folder, (file) => this.publish(file, folder, key));
      return { library, origin: `compiled for the cache in ${folder}` };
    } catch (error) {
      trouble = (error as Error).message;
    }
    // The folder may be unsafe, full, read-only or mounted noexec. None of those need stop the plan.
    try {
      return { library: yield* this.build(tmpdir()), origin: `compiled, and not cached (${trouble})` };
    } catch (cause) {
      if (cause instanceof FFTError) throw cause;
      const problem = `could not load code from its cache (${trouble}) or ${tmpdir()} (${(cause as Error).message})`;
      const remedy = 'set XDG_CACHE_HOME to a folder of your own where programs may run';
      throw new FFTError('BACKEND_UNAVAILABLE', `the native backend ${problem}; ${remedy}`, { cause });
    }
  }

  private find(folder: string, key: string): Library | undefined {
    for (const name of fs.readdirSync(folder)) {
      if (!name.startsWith(key)) continue;
      const file = join(folder, name);
      // One that is unreadable, or was just evicted by another process, is as good as damaged.
      const library = tried(() =>
        fs.lstatSync(file).isFile() && name === entryName(key, file) ? this.open(file) : undefined,
      );
      if (library) {
        tried(() => fs.utimesSync(file, new Date(), new Date()));
        return library;
      }
      remove(file);
    }
    return undefined;
  }

  /** Loads the library before it is published, after which another process could evict it. */
  private *build(parent: string, publish?: (file: string) => void): Building<Library> {
    const workshop = fs.mkdtempSync(join(parent, WORKSHOP_PREFIX));
    try {
      const file = join(workshop, 'kernels.so');
      yield file;
      const library = this.open(file);
      tried(() => publish?.(file));
      return library;
    } finally {
      remove(workshop);
    }
  }

  private publish(file: string, folder: string, key: string): void {
    fs.chmodSync(file, 0o500);
    fs.renameSync(file, join(folder, entryName(key, file)));
    this.trim(folder);
  }

  /** Drops the entries used longest ago. */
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
      } else if (name.startsWith(WORKSHOP_PREFIX) && Date.now() - used > ABANDONED_MS) remove(join(folder, name));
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
  tried(() => fs.rmSync(path, { recursive: true, force: true }));
}

/** For what a plan can do without. */
function tried<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
