import { expect, test } from 'vitest';
import { brightPixels, orangePixels, serveDemo, shareOf } from '../support/demo.ts';

const open = await serveDemo();
const PATIENT = { timeout: 120_000 };

test.each([true, false])(
  'a strand lights up, is edited, and stays in view at 1,000 times (WebGPU: %s)',
  async (webGpu) => {
    const page = await open('/strands.html?strands=300', { webGpu, reducedMotion: 'reduce' });
    const view = page.locator('#view');
    await page.getByText(/\d ms/).waitFor();
    await page.fill('#width', '4');
    expect(shareOf(await brightPixels(view))).toBeGreaterThan(0.08);

    await view.hover({ position: { x: 340, y: 230 } });
    await page.getByText(/No\. \d+ at t = /).waitFor();
    await view.click({ position: { x: 340, y: 230 } });
    await page.getByText('drag its points').waitFor();
    await expect.poll(() => orangePixels(view).then(({ length }) => length), PATIENT).toBeGreaterThan(300);

    // The topmost orange pixel is on a handle, since the strand lies within its control points.
    const [top] = await orangePixels(view);
    await view.dragTo(view, { sourcePosition: { x: top.x, y: top.y + 5 }, targetPosition: { x: 520, y: 30 } });
    await expect
      .poll(() => orangePixels(view).then(([first]) => Math.hypot(first.x - 520, first.y - 24)), PATIENT)
      .toBeLessThan(8);

    await page.click('#zoom');
    await page.getByText('1,000×').waitFor();
    const offCentre = async () =>
      Math.min(...(await orangePixels(view)).map(({ x, y }) => Math.hypot(x - 280, y - 280)));
    // Without a GPU the whole batch shares one budget, which does not reach to half a pixel at this zoom.
    await expect.poll(offCentre, PATIENT).toBeLessThan(webGpu ? 2 : 20);
  },
);

test('the wind moves the strands', async () => {
  const page = await open('/strands.html');
  await page.getByText(/\d ms/).waitFor();
  const before = await brightPixels(page.locator('#view'));
  const change = async () =>
    shareOf((await brightPixels(page.locator('#view'))).map((bright, i) => bright !== before[i]));
  await expect.poll(change, PATIENT).toBeGreaterThan(0.01);
});
