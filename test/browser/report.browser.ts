import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { writeReport } from '../../src/output/report/report.js';
import { scratch } from '../cli/cutslab.js';
import { ODD_NAME, writeResults } from '../output/report/results.js';

let browser;
beforeAll(async () => {
  // The flag gives WebGL without a graphics card.
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
    args: ['--enable-unsafe-swiftshader'],
  });
});
afterAll(() => browser?.close());

/** Opens a report. Its test fails if the page throws, logs an error or asks for any other file. */
async function open(dimension, { prepare = () => {}, width = 1300 } = {}) {
  const folder = scratch();
  writeResults(folder, dimension, 2);
  const url = pathToFileURL(writeReport(folder)).href;
  const page = await browser.newPage({ offline: true, viewport: { width, height: 900 } });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on(
    'console',
    (message) => message.type() === 'error' && !/WebGL/.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => request.url() !== url && faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.addInitScript(prepare);
  await page.goto(url);
  return page;
}

/** Whether an action changes what a canvas shows. */
async function changes(canvas, action) {
  const look = () => canvas.evaluate((element) => element.toDataURL());
  const before = await look();
  await action();
  return before !== (await look());
}

test('the controls change the picture and its color bar, and names stay text', async () => {
  const page = await open(2);
  const picture = page.locator('.slices canvas');
  expect(await page.textContent('.time')).toBe('t = 1');
  expect(await changes(picture, () => page.selectOption('.field select', 'pressure'))).toBe(true);
  expect(await page.textContent('.field .bar')).toMatch(/≤ 0\.\d+≥ 4\.\d+/);
  expect(await changes(picture, () => page.locator('.frame').fill('0'))).toBe(true);
  await page.click('.play');
  await page.getByText('t = 1', { exact: true }).waitFor();
  expect(await page.locator('.u-title').allTextContents()).toEqual([`Force on ${ODD_NAME}`, 'p at the probes']);
  expect(await page.locator('b').count()).toBe(0);
});

test('the view in 3D turns, follows the body, and shows its loads and the ticked slices', async () => {
  const page = await open(3);
  const view = page.locator('.turnable canvas');
  expect(await page.locator('.slices canvas').count()).toBe(3);
  expect(await changes(view, () => view.dragTo(view, { targetPosition: { x: 300, y: 250 } }))).toBe(true);
  expect(await changes(view, () => page.selectOption('.turnable select', 'shear'))).toBe(true);
  expect(await changes(view, () => page.getByRole('checkbox').first().check())).toBe(true);
  expect(await changes(view, () => page.locator('.frame').fill('0'))).toBe(true);
});

test('without WebGL the slices still show', async () => {
  const prepare = () => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind) {
      return kind === '2d' ? getContext.call(this, kind) : null;
    };
  };
  const page = await open(3, { prepare });
  expect(await page.textContent('#film')).toContain('needs WebGL');
  expect(
    await changes(page.locator('.slices canvas').first(), () => page.selectOption('.field select', 'pressure')),
  ).toBe(true);
});

test.each([2, 3])('on a phone, the page of a %iD case is no wider than the screen', async (dimension) => {
  const page = await open(dimension, { width: 360 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});
