import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

/**
 * Bundles and minifies one of `programs/`, serves it on loopback, and returns what its default export gives in the
 * browser that `launch` starts.
 */
export async function runInBrowser(launch, program, { headers = {}, argument } = {}) {
  const resolveDir = fileURLToPath(new URL('programs', import.meta.url));
  const contents = `import main from './${program}'; globalThis.outcome = main(${JSON.stringify(argument)});`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  });
  const server = createServer((request, response) => {
    const isScript = request.url === '/main.js';
    response.writeHead(200, { 'content-type': isScript ? 'text/javascript' : 'text/html', ...headers });
    response.end(isScript ? outputFiles[0].text : '<script type="module" src="/main.js"></script>');
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    return await visit(await launch(), `http://127.0.0.1:${server.address().port}/`);
  } finally {
    server.close();
  }
}

export async function visit(browser, url) {
  try {
    const page = await browser.newPage();
    await page.goto(url, { timeout: 0 });
    return await page.evaluate(() => globalThis.outcome);
  } finally {
    await browser.close();
  }
}
