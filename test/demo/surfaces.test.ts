import { expect, test } from 'vitest';
import { brightPixels, serveDemo, shareOf } from '../support/demo.ts';

const open = await serveDemo();
const PATIENT = { timeout: 120_000 };

test.each([true, false])('the part is closed and within each tolerance (WebGPU: %s)', async (webGpu) => {
  const page = await open('/surfaces.html', { webGpu });
  const view = page.locator('#view');
  await page.getByText(/\d ms/).waitFor();
  const solid = shareOf(await brightPixels(view));
  expect(solid).toBeGreaterThan(0.15);
  await view.hover({ position: { x: 280, y: 330 } });
  await page.getByText(/Face \d+ at/).waitFor();

  await page.getByRole('button', { name: 'Error' }).click();
  for (const exponent of [-1, -2, -3.25]) {
    await page.fill('#tolerance', String(exponent));
    await page.getByText((10 ** exponent).toPrecision(2), { exact: true }).waitFor();
    const legend = await page.getByText('The greatest is').innerText();
    expect(Number.parseFloat(legend.split('greatest is ')[1])).toBeLessThanOrEqual(10 ** exponent);
    expect(await page.innerText('#mesh')).toMatch(/open edges: 0$/);
  }

  await page.getByRole('button', { name: 'Shaded' }).click();
  await page.fill('#tolerance', '-1.5');
  await page.check('#wireframe');
  await expect.poll(() => brightPixels(view).then(shareOf), PATIENT).toBeLessThan(0.7 * solid);
});

test('the waves move on a million vertices, with zebra stripes', async () => {
  const page = await open('/surfaces.html');
  await page.getByRole('button', { name: 'Zebra' }).click();
  await page.getByRole('button', { name: 'Waves' }).click();
  await page.getByText('1,000,000 vertices').waitFor();
  const before = await brightPixels(page.locator('#view'));
  const change = async () =>
    shareOf((await brightPixels(page.locator('#view'))).map((bright, i) => bright !== before[i]));
  await expect.poll(change, PATIENT).toBeGreaterThan(0.05);
});
