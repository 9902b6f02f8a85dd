import type { Page } from 'playwright';
import { expect, test } from 'vitest';
import { serveDemo } from '../support/demo.ts';

const open = await serveDemo();
const VIEWS = ['Corner cutting', 'Matrix', 'Refinement', 'Envelope', 'Crossings'];

const drawn = (page: Page) => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
const findings = (page: Page) => drawn(page).then(() => page.innerText('#findings'));
const outline = (page: Page) => drawn(page).then(() => page.getAttribute('.curve', 'points'));

async function press(page: Page, ...names: string[]) {
  for (const name of names) await page.getByRole('button', { name, exact: true }).click();
}

async function centreOf(page: Page, name: string) {
  await drawn(page);
  const { x, y, width, height } = await page.getByLabel(name, { exact: true }).boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

async function drag(page: Page, name: string, right: number, down: number) {
  const { x, y } = await centreOf(page, name);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + right, y + down, { steps: 4 });
  await page.mouse.up();
}

test('each view shows what its theorem says', async () => {
  const page = await open('/explore.html');
  await press(page, 'Unclamped', 'Matrix');
  expect(await findings(page)).toMatch(/1\s+0.167\s+0.667\s+0.167\s+0\s+u\s+−0.5\s+0\s+0.5\s+0/);
  await press(page, 'Close knots');
  expect(await findings(page)).toMatch(/Divided differences\s+\de-\d\n/);
  await press(page, 'Arch', 'Refinement');
  expect(await findings(page)).toMatch(/(yes[\s\S]*){3}The curve is convex/);
  await press(page, 'Wave', 'Envelope');
  await page.fill('#option', '1');
  expect(await findings(page)).toMatch(/degree 2[\s\S]*0.667[\s\S]*2\/3/);
  await press(page, 'Crossings');
  expect(await findings(page)).toMatch(/Control polygon\s+4\s+Curve\s+2/);
  await drag(page, 'Line 1', 0, 150);
  expect(await findings(page)).toMatch(/Control polygon\s+3\s+Curve\s+3/);
});

test('points, weights, knots and degree change the curve; inserting and raising do not', async () => {
  const page = await open('/explore.html');
  const edits = [
    () => drag(page, 'Point 2', 40, 60),
    () => page.fill('#weight', '1'),
    () => drag(page, 'Knot 4', -30, 0),
    () => page.getByLabel('Point 5').press('ArrowUp'),
    () => page.keyboard.press('ArrowUp'),
    () => page.fill('#degree', '5'),
    () => press(page, 'Remove point'),
  ];
  for (const edit of edits) {
    const before = await outline(page);
    await edit();
    expect(await outline(page)).not.toBe(before);
  }
  const pointAtT = async () => (await findings(page)).match(/C\(.*/)[0];
  const before = await pointAtT();
  await press(page, 'Insert knot at t', 'Raise degree');
  expect(await pointAtT()).toBe(before);
  expect(await page.innerText('#degree-value')).toBe('6');
});

test('every view copes with jumps, degree 1 and a lone segment', async () => {
  const page = await open('/explore.html');
  const edits = [
    async () => {
      await press(page, 'Circle');
      const [from, to] = [await centreOf(page, 'Knot 5'), await centreOf(page, 'Knot 3')];
      await drag(page, 'Knot 5', to.x - from.x + 3, 0);
      await drawn(page);
      expect(await page.locator('.curve').count()).toBe(2);
    },
    () => page.fill('#degree', '8'),
    () => page.fill('#degree', '1'),
    () => press(page, ...Array(7).fill('Remove point')),
  ];
  for (const edit of edits) {
    await edit();
    for (const view of VIEWS) {
      await press(page, view);
      expect(await findings(page)).not.toMatch(/^$|NaN|Infinity/);
      expect(await page.isVisible('#notice')).toBe(false);
    }
  }
});

test('on a phone, a finger drags a point, and nothing sticks out', async () => {
  const page = await open('/explore.html', { viewport: { width: 375, height: 700 }, hasTouch: true, isMobile: true });
  const { x, y } = await centreOf(page, 'Point 3');
  const input = await page.context().newCDPSession(page);
  // A finger seldom lands on the centre.
  for (const step of [0, 1, 2, 3]) {
    const touchPoints = [{ x: x + 12 + 10 * step, y: y + 9 - 20 * step }];
    await input.send('Input.dispatchTouchEvent', { type: step === 0 ? 'touchStart' : 'touchMove', touchPoints });
    await drawn(page);
  }
  await input.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  expect(await centreOf(page, 'Point 3')).toEqual({ x: expect.closeTo(x + 30, 0), y: expect.closeTo(y - 60, 0) });
  for (const view of VIEWS) {
    await page.getByRole('button', { name: view }).tap();
    await drawn(page);
    const overflow = await page.$$eval('html, #findings', (all) => all.map((box) => box.scrollWidth - box.clientWidth));
    expect(overflow).toEqual([0, 0]);
  }
});
