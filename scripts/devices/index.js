// What the tests can use beyond Node. Each `*.devices.js` lists some as { name, isPresent, packages?, conda?, setup? }:
// the Debian packages and the `condaEnvironment` that provide it, and any command to run after they are installed.
import { readdirSync } from 'node:fs';

export async function missingDevices() {
  const files = readdirSync(new URL('.', import.meta.url)).filter((name) => name.endsWith('.devices.js'));
  const lists = await Promise.all(files.map((name) => import(`./${name}`)));
  return lists.flatMap((list) => list.default).filter((device) => !device.isPresent());
}

/** The command takes micromamba from PATH, and fails where there is none. */
export function installCommand(devices) {
  const apt = `${process.getuid?.() === 0 ? '' : 'sudo '}apt-get`;
  const debian = [...new Set(devices.flatMap(({ packages = [] }) => packages))];
  const environments = [...new Set(devices.flatMap(({ conda }) => conda ?? []))];
  return [
    ...(debian.length > 0 ? [`${apt} update`, `${apt} install -y --no-install-recommends ${debian.join(' ')}`] : []),
    ...devices.flatMap(({ setup }) => setup ?? []),
    ...environments.map(
      ({ folder, packages }) =>
        `micromamba create -y -p "${folder}" --override-channels -c conda-forge ${packages.join(' ')}`,
    ),
  ].join(' && ');
}
