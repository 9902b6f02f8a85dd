import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { chromium, type LaunchOptions } from 'playwright';

const SETTING = 'NURBS_GPU_BROWSER';
const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe', 'msedge.exe'];
const WEBGPU = ['--enable-unsafe-webgpu'];
// With the adapter flag alone, compute works, but the device is lost at the first frame on a canvas.
const SOFTWARE = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--use-webgpu-adapter=swiftshader',
];
const HAS_PACKAGED_BROWSER = process.platform === 'linux' && process.arch === 'x64';

/** A Chromium that has WebGPU, and the variables with which the `webgpu` package finds an adapter too. */
export async function findBrowser() {
  const failures: string[] = [];
  for await (const candidate of candidates()) {
    try {
      const real = (await adapterKind({ ...candidate, args: WEBGPU })) === 'hardware';
      const launchOptions = { ...candidate, args: real ? WEBGPU : [...WEBGPU, ...SOFTWARE] };
      if (!real && (await adapterKind(launchOptions)) === 'none') throw new Error('it has no WebGPU adapter');
      return { launchOptions, dawnEnvironment: real ? {} : await softwareVulkan(candidate.executablePath) };
    } catch (error) {
      failures.push(`${candidate.executablePath}: ${String(error).split('\n')[0]}`);
    }
  }
  throw new Error(
    [`No Chromium with WebGPU: set ${SETTING} to one, or run 'npx playwright install chromium'.`, ...failures].join(
      '\n',
    ),
  );
}

async function* candidates(): AsyncGenerator<LaunchOptions & { executablePath: string }> {
  const chosen = process.env[SETTING];
  if (chosen) return yield { executablePath: chosen };
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => COMMANDS.map((c) => join(folder, c)));
  for (const executablePath of [...onPath, chromium.executablePath()].filter(existsSync)) yield { executablePath };
  if (HAS_PACKAGED_BROWSER) yield await packagedBrowser();
}

async function packagedBrowser() {
  const { default: packaged } = await import('@sparticuz/chromium');
  const executablePath = await packaged.executablePath();
  if (spawnSync(executablePath, ['--version']).status === 0) return { executablePath };
  // A bare system lacks NSS, so the package carries a copy.
  const archive = new URL('../../node_modules/@sparticuz/chromium/bin/al2023.tar.br', import.meta.url);
  const folder = fileURLToPath(new URL('../../node_modules/.cache/chromium-libraries', import.meta.url));
  mkdirSync(folder, { recursive: true });
  spawnSync('tar', ['-x', '-C', folder], { input: brotliDecompressSync(readFileSync(archive)) });
  return { executablePath, env: { ...process.env, LD_LIBRARY_PATH: libraryPath(join(folder, 'lib')) } };
}

async function adapterKind(options: LaunchOptions) {
  const browser = await chromium.launch(options);
  try {
    const page = await browser.newPage();
    // WebGPU needs a secure origin. The route answers in place of a server.
    await page.route('**/*', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
    await page.goto('http://localhost/');
    return await page.evaluate(async () => {
      const adapter = await navigator.gpu?.requestAdapter();
      if (!adapter) return 'none';
      return adapter.info.isFallbackAdapter || adapter.info.architecture === 'swiftshader' ? 'software' : 'hardware';
    });
  } finally {
    await browser.close();
  }
}

/** Dawn has no software adapter of its own, so it borrows the SwiftShader that lies beside a Chromium. */
async function softwareVulkan(executablePath: string): Promise<Record<string, string>> {
  const driverBeside = (path: string) => join(dirname(path), 'vk_swiftshader_icd.json');
  let driver = driverBeside(executablePath);
  if (!existsSync(driver) && HAS_PACKAGED_BROWSER) driver = driverBeside((await packagedBrowser()).executablePath);
  return existsSync(driver) ? { VK_ICD_FILENAMES: driver, LD_LIBRARY_PATH: libraryPath(dirname(driver)) } : {};
}

function libraryPath(folder: string) {
  return [folder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
}
