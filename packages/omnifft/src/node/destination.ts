import { randomBytes } from 'node:crypto';
import { closeSync, fsync, linkSync, lstatSync, openSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { FFTError } from '@omnifft/core';
import type { Signal } from '@omnifft/core/backend';
import { invalid } from '@omnifft/core/backend';
import { fileError, onFile } from './file-errors.js';
import type { OpenFile } from './file-store.js';

export interface WriteOptions {
  /** Replace a file that has the output's name. Default: false. */
  readonly overwrite?: boolean;
}

/**
 * An output file that is written under a temporary name, and gets its own name only when it is complete and flushed to
 * disk. Until then, any existing file of that name is untouched.
 */
export class Destination {
  /** The path with symbolic links resolved, so that a link's target is replaced and the link itself stays. */
  private readonly target: string;
  private readonly mode: number | undefined;
  private readonly overwrite: boolean;
  private readonly opened: number[] = [];

  /** Checks the path at once, so that a bad destination is refused before the work and not after it. */
  constructor(
    private readonly path: string,
    { overwrite = false }: WriteOptions,
  ) {
    if (typeof overwrite !== 'boolean') throw invalid('overwrite', 'true or false', overwrite);
    this.overwrite = overwrite;
    if (!overwrite) this.checkVacant();
    const former = onFile('write', path, () => statSync(path, { throwIfNoEntry: false }));
    if (former && !former.isFile()) throw new FFTError('INVALID_ARGUMENT', `${path} is not a regular file`);
    this.target = former ? realpathSync(path) : path;
    this.mode = former?.mode;
  }

  async write(fill: (file: OpenFile) => void | Promise<void>, signal?: Signal): Promise<void> {
    const { path } = this;
    const [file, name] = this.create();
    try {
      await fill(file);
      await promisify(fsync)(file.descriptor).catch((cause) => Promise.reject(fileError('write', path, cause)));
      signal?.throwIfAborted();
      onFile('write', path, () => this.publish(name));
    } finally {
      for (const descriptor of this.opened.splice(0)) closeSync(descriptor);
      rmSync(name, { force: true });
    }
  }

  /**
   * Opens a scratch file on the same disk, which lasts until `write` ends. It is unlinked at once, so it is not left
   * behind even if the process is killed.
   */
  scratch(): OpenFile {
    const [file, name] = this.create();
    rmSync(name);
    return file;
  }

  private create(): [OpenFile, string] {
    const name = join(dirname(this.target), `omnifft-${randomBytes(6).toString('hex')}.partial`);
    const descriptor = onFile('write', this.path, () => openSync(name, 'wx+', this.mode));
    this.opened.push(descriptor);
    return [{ descriptor, path: this.path }, name];
  }

  private publish(name: string): void {
    if (!this.overwrite) {
      try {
        // Unlike a rename, a link cannot replace a file that has appeared meanwhile.
        linkSync(name, this.target);
        return;
      } catch {
        // Either a file has appeared, which is refused here, or this file system has no hard links and needs a rename.
        this.checkVacant();
      }
    }
    renameSync(name, this.target);
  }

  private checkVacant(): void {
    if (!onFile('write', this.path, () => lstatSync(this.path, { throwIfNoEntry: false }))) return;
    throw new FFTError('INVALID_ARGUMENT', `${this.path} exists; pass overwrite: true to replace it`);
  }
}
