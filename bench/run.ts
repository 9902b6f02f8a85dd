// Runs the default export of bench/<name>.ts in Chromium, and prints the text that it returns.

import process from 'node:process';
import { chromium } from 'playwright';
import { createServer } from 'vite';
import { findBrowser } from '../test/support/find-browser.js';
import { entryPoints } from '../vite.config.js';

const server = await createServer({
  configFile: false,
  logLevel: 'error',
  resolve: { alias: entryPoints },
  optimizeDeps: { noDiscovery: true },
  server: { port: 0 },
});
await server.listen();
const browser = await chromium.launch((await findBrowser()).launchOptions);
try {
  const page = await browser.newPage();
  await page.goto(`${server.resolvedUrls?.local[0]}demo/icon.svg`);
  console.log(`Chromium ${browser.version()}`);
  console.log(await page.evaluate(`import('/bench/${process.argv[2]}.ts').then((module) => module.default())`));
} finally {
  await browser.close();
  await server.close();
}
