// Remakes docs/images/impeller.jpg from the report of a run. It needs a build, and Chromium.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Command } from 'commander';
import { chromium } from 'playwright-core';
import { cutslab, projectPath } from '../lib/cutslab.js';

const { out } = new Command()
  .description("Draws the README's impeller, colored by its pressure.")
  .option('--out <folder>', 'the folder of the run; one that holds it already is only drawn', 'out/picture')
  .parse()
  .opts<{ out: string }>();

const isSolved = existsSync(join(out, 'solution.pvd'));
cutslab(...(isSolved ? ['report', out] : ['run', projectPath('scripts/picture/impeller.yaml'), '--out', out]));

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
  args: ['--enable-unsafe-swiftshader'],
});
try {
  const page = await browser.newPage({ viewport: { width: 932, height: 1000 }, deviceScaleFactor: 1.5 });
  // Without a graphics card, drawing is slow.
  page.setDefaultTimeout(300_000);
  await page.goto(pathToFileURL(join(out, 'report.html')).href);
  const view = page.locator('.turnable');
  await view.getByRole('checkbox').first().check();
  // Turn the view to face the slice, from a little above, and step back.
  const { x, y, width, height } = (await view.locator('canvas').boundingBox())!;
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 - 18, y + height / 2 - 18);
  await page.mouse.up();
  await page.mouse.wheel(0, 250);
  await page.addStyleTag({ content: '.turnable label, .turnable figcaption { display: none }' });
  await view.screenshot({ path: projectPath('docs/images/impeller.jpg'), quality: 88 });
} finally {
  await browser.close();
}
