import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { ROOT } from './shell.js';

const npm = (words, cwd) => execSync(`npm ${words}`, { cwd, encoding: 'utf8', maxBuffer: 2 ** 26 });

/** Writes a tarball for each built workspace that is not private, and gives their paths by package name. */
export function writeTarballs(destination) {
  const packages = JSON.parse(npm('query .workspace', ROOT))
    .filter((workspace) => !workspace.private)
    .map(({ location }) => join(ROOT, location))
    .map((folder) => ({ folder, manifest: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) }));
  const staging = mkdtempSync(join(tmpdir(), 'omnifft-pack-'));
  try {
    for (const [number, { folder, manifest }] of packages.entries()) {
      const to = join(staging, String(number));
      stage(folder, manifest.name === 'omnifft' ? withBundle(manifest, packages, to) : manifest, to);
    }
    mkdirSync(destination, { recursive: true });
    const folders = packages.map((_, number) => `./${number}`).join(' ');
    const written = Object.values(JSON.parse(npm(`pack ${folders} --json`, staging)));
    for (const { filename } of written) cpSync(join(staging, filename), join(destination, filename));
    return Object.fromEntries(written.map(({ name, filename }) => [name, join(destination, filename)]));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}

function stage(folder, { scripts, devDependencies, ...manifest }, to) {
  cpSync(join(ROOT, 'LICENSE'), join(to, 'LICENSE'));
  for (const name of ['README.md', ...manifest.files.filter((pattern) => !pattern.startsWith('!'))]) {
    cpSync(join(folder, name), join(to, name), { recursive: true, filter: (path) => !isStale(folder, path) });
  }
  writeFileSync(join(to, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}

/** The compiler leaves the output of a deleted source where it was. The bundles' folder is emptied by each build. */
function isStale(folder, path) {
  const [top, ...rest] = relative(folder, path).split(sep);
  if (top !== 'dist' || rest[0] === 'bundle' || statSync(path).isDirectory()) return false;
  const stem = join(folder, 'src', ...rest).replace(/\.(js|js\.map|d\.ts)$/, '');
  return !existsSync(`${stem}.ts`) && !existsSync(`${stem}.d.ts`);
}

/**
 * Stages core and the backends inside the meta-package, whose tarball then installs by itself. What they need from
 * others becomes its own need, since npm fetches nothing for a bundled package.
 */
function withBundle(meta, packages, to) {
  const bundled = packages.filter(({ manifest }) => manifest.name in meta.dependencies);
  const whole = { ...meta, bundleDependencies: bundled.map(({ manifest }) => manifest.name) };
  for (const { folder, manifest } of bundled) {
    const { dependencies, peerDependencies, peerDependenciesMeta, ...rest } = manifest;
    for (const [field, needs] of Object.entries({ dependencies, peerDependencies, peerDependenciesMeta })) {
      whole[field] = { ...whole[field], ...needs };
    }
    stage(folder, rest, join(to, 'node_modules', manifest.name));
  }
  return whole;
}
