import { createHash } from 'node:crypto';
import { chmod, lstat, mkdir, mkdtemp, readdir, readFile, realpath, rename, rm, utimes } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { FFTError } from '@omnifft/core';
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

/** Undefined for a user with no home. */
export function cacheFolder(): string | undefined {
  try {
    const usual = (): string => join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
    const chosen = process.env.XDG_CACHE_HOME;
    const folder = join(chosen && isAbsolute(chosen) ? chosen : usual(), 'omnifft', 'native');
    return isAbsolute(folder) ? folder : undefined;
  } catch {
    return undefined;
  }
}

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
    const key = digestOf(`${this.compiler.identity}\n${source}`);
    const attempt = (): Promise<Loaded<Library>> => this.findOrBuild(key, source);
    const loading = this.pending.get(key)?.then(attempt, attempt) ?? attempt();
    this.pending.set(key, loading);
    try {
      return await loading;
    } finally {
      if (this.pending.get(key) === loading) this.pending.delete(key);
    }
  }

  private async findOrBuild(key: string, source: string): Promise<Loaded<Library>> {
    let trouble: string;
    try {
      const folder = await privateFolder(this.folder);
      const found = await this.find(folder, key);
      if (found) return { library: found, origin: `from the cache in ${folder}` };
      const library = await this.build(source, folder, (file) => this.publish(file, folder, key));
      return { library, origin: `compiled for the cache in ${folder}` };
    } catch (error) {
      trouble = (error as Error).message;
    }
    // The folder may be unsafe, full, read-only or mounted noexec. None of those need stop the plan.
    try {
      return { library: await this.build(source, tmpdir()), origin: `compiled, and not cached (${trouble})` };
    } catch (cause) {
      if (cause instanceof FFTError) throw cause;
      const problem = `could not load code from its cache (${trouble}) or ${tmpdir()} (${(cause as Error).message})`;
      const remedy = 'set XDG_CACHE_HOME to a folder of your own where programs may run';
      throw new FFTError('BACKEND_UNAVAILABLE', `the native backend ${problem}; ${remedy}`, { cause });
    }
  }

  private async find(folder: string, key: string): Promise<Library | undefined> {
    for (const name of await readdir(folder)) {
      if (!name.startsWith(key)) continue;
      const file = join(folder, name);
      try {
        if ((await lstat(file)).isFile() && name === (await entryName(key, file))) {
          const now = new Date();
          await utimes(file, now, now).catch(ignore);
          return this.open(file);
        }
      } catch {
        // Unreadable, or just evicted by another process: as good as damaged.
      }
      await remove(file);
    }
    return undefined;
  }

  /** Loads the library before it is published, after which another process could evict it. */
  private async build(source: string, parent: string, publish?: (file: string) => Promise<void>): Promise<Library> {
    const workshop = await mkdtemp(join(parent, WORKSHOP_PREFIX));
    try {
      const file = join(workshop, 'kernels.so');
      await this.compiler.build(source, file);
      const library = this.open(file);
      await publish?.(file).catch(ignore);
      return library;
    } finally {
      await remove(workshop);
    }
  }

  private async publish(file: string, folder: string, key: string): Promise<void> {
    await chmod(file, 0o500);
    await rename(file, join(folder, await entryName(key, file)));
    await this.trim(folder);
  }

  /** Drops the entries used longest ago. */
  private async trim(folder: string): Promise<void> {
    const listed = await Promise.all(
      (await readdir(folder)).map(async (name) => {
        const status = await lstat(join(folder, name)).catch(ignore);
        return status ? [{ name, size: status.size, used: status.mtimeMs }] : [];
      }),
    );
    let [entries, bytes] = [0, 0];
    for (const { name, size, used } of listed.flat().sort((a, b) => b.used - a.used)) {
      if (ENTRY.test(name)) {
        entries++;
        bytes += size;
        if (entries > this.limits.entries || bytes > this.limits.bytes) await remove(join(folder, name));
      } else if (name.startsWith(WORKSHOP_PREFIX) && Date.now() - used > ABANDONED_MS) await remove(join(folder, name));
    }
  }
}

/** Makes the folder and gives its real path, or fails if another user could put code in it or put another in its place. */
async function privateFolder(wanted: string | undefined): Promise<string> {
  if (wanted === undefined) throw new Error('the user has no home folder');
  await mkdir(wanted, { recursive: true, mode: 0o700 });
  const folder = await realpath(wanted);
  const user = process.geteuid?.();
  const { uid, mode } = await lstat(folder);
  if (uid !== user || mode & 0o077) throw new Error(`${folder} must belong to this user and have mode 700`);
  for (let below = folder, above = dirname(below); above !== below; below = above, above = dirname(above)) {
    const { uid, gid, mode } = await lstat(above);
    // Many systems give each user a group of the same number, and let it write.
    const othersMayWrite = mode & 0o002 || (mode & 0o020 && gid !== uid);
    const isSticky = mode & 0o1000;
    if ((uid !== user && uid !== 0) || (othersMayWrite && !isSticky)) throw new Error(`others can write to ${above}`);
  }
  return folder;
}

async function entryName(key: string, file: string): Promise<string> {
  return `${key}-${digestOf(await readFile(file))}.so`;
}

function digestOf(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex').slice(0, 32);
}

function remove(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true }).catch(ignore);
}

function ignore(): undefined {}
