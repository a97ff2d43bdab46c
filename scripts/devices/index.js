// What the tests can use beyond Node. Each `*.devices.js` lists some as { name, packages, isPresent, setup? }:
// the Debian packages that provide it, and any command to run after they are installed.
import { readdirSync } from 'node:fs';

export async function missingDevices() {
  const files = readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.devices.js'));
  const lists = await Promise.all(files.map((name) => import(`./${name}`)));
  return lists.flatMap((list) => list.default).filter((device) => !device.isPresent());
}

export function installCommand(devices) {
  const apt = `${process.getuid?.() === 0 ? '' : 'sudo '}apt-get`;
  const packages = [...new Set(devices.flatMap((device) => device.packages))];
  const install = `${apt} install -y --no-install-recommends ${packages.join(' ')}`;
  return [`${apt} update`, install, ...devices.flatMap(({ setup }) => setup ?? [])].join(' && ');
}
