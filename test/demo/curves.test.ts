import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { brightPixels, serveDemo, shareOf } from '../support/demo.ts';

const open = await serveDemo();

async function readout(page: Page) {
  await page.getByText('RMS').waitFor();
  const texts = ['adapter', 'points', 'rate', 'frame', 'error'].map((id) => page.innerText(`#${id}`));
  const [adapter, ...figures] = await Promise.all(texts);
  const [points, rate, frame, error] = figures.map((text) => Number.parseFloat(text.replaceAll(',', '')));
  expect(rate).toBeGreaterThan(0);
  expect(frame).toBeGreaterThan(0);
  expect(error).toBeGreaterThan(0);
  return { adapter, points, error };
}

const changeFrom = (before: boolean[], page: Page) => async () =>
  shareOf((await brightPixels(page.locator('#view'))).map((bright, i) => bright !== before[i]));

test('it draws moving curves on WebGPU, with an error within the contract', async () => {
  const page = await open('/');
  const { adapter, error } = await readout(page);
  expect(adapter).toMatch(/^WebGPU: \w/);
  expect(error).toBeLessThan(1e-6);
  expect(await page.isVisible('#notice')).toBe(false);
  const picture = await brightPixels(page.locator('#view'));
  expect(shareOf(picture)).toBeGreaterThan(0.1);
  expect(shareOf(picture)).toBeLessThan(0.7);
  await expect.poll(changeFrom(picture, page), { timeout: 60_000 }).toBeGreaterThan(0.01);
});

test('it stands still for those who prefer that, and orbits when dragged', async () => {
  const page = await open('/', { reducedMotion: 'reduce' });
  await readout(page);
  const picture = await brightPixels(page.locator('#view'));
  expect(await changeFrom(picture, page)()).toBeLessThan(0.005);
  await page.dragAndDrop('#view', '#view', { sourcePosition: { x: 200, y: 200 }, targetPosition: { x: 300, y: 280 } });
  await expect.poll(changeFrom(picture, page), { timeout: 60_000 }).toBeGreaterThan(0.05);
});

test('the slider reaches 10 million points', async () => {
  const page = await open('/');
  await readout(page);
  await page.fill('#samples', '6');
  await page.getByText('10,000,000').waitFor();
  const { points, error } = await readout(page);
  expect(points).toBe(10_000_000);
  expect(error).toBeLessThan(1e-6);
});

test('without WebGPU it says so, and draws from the CPU backend', async () => {
  const page = await open('/', { webGpu: false });
  const { adapter, error } = await readout(page);
  expect(adapter).toMatch(/CPU/);
  expect(error).toBeLessThan(1e-10);
  expect(await page.innerText('#notice')).toMatch(/no WebGPU/);
  expect(shareOf(await brightPixels(page.locator('#view')))).toBeGreaterThan(0.1);
});
