/* global document, DOMParser, getComputedStyle */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import which from 'which';
import { renderJunit } from '../../harness/render/junit.js';
import { writeReport } from '../../harness/render/write.js';
import { temporaryFolder } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { AWKWARD, awkwardReport, cellReport, finding, report, resolution } from '../support/reports.js';

const FAILING = 's/mac/pi/v=a b%';
const REPORT = report([
  cellReport('s/mac/mac/v=a b%', { depth: 'resolve', simulated: true, unchecked: ['build //app:server'] }),
  cellReport(FAILING, {
    status: 'fail',
    depth: 'build',
    findings: [finding({ place: { file: 'toolchains/BUILD', line: 12 } })],
    toolchains: ['//app:a', '//app:b'].map((consumer) => ({
      ...{ consumer, type: '//js:type', implementation: '//dist:linux', execPlatform: 'mac', targetPlatform: 'pi' },
    })),
    resolutions: [resolution()],
    log: 'logs/bazel.log',
  }),
  cellReport('s/linux/pi/v=a b%', { findings: [finding({ severity: 'note', coveredBy: 'fails' })] }),
  cellReport('t/linux/pi', { status: 'error', depth: null, reason: 'There is no Bazel.' }),
]);

let browser;
afterAll(() => browser?.close());

/** Opens the report's page, and fails the test on any script error, refused style or request for another file. */
async function open(context, shown, hash = '') {
  const found = ['chromium', 'chromium-browser'].map((name) => which.sync(name, { nothrow: true })).find(Boolean);
  const executablePath = needs(context, found, 'Chromium is not on PATH');
  browser ??= await chromium.launch({ executablePath });
  const out = temporaryFolder({ 'logs/bazel.log': `INFO: Analyzed\n${AWKWARD}\n` });
  await writeReport(shown, out);
  const url = pathToFileURL(join(out, 'index.html')).href;
  const page = await browser.newPage({ offline: true });
  const troubles = [];
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => troubles.push(message.text()));
  page.on('request', (request) => request.url().startsWith(url) || troubles.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(troubles).toEqual([]);
  });
  await page.goto(url + hash);
  return page;
}

const heading = (page) => page.locator('aside:visible h2').textContent();
const focused = (page) => page.evaluate(() => document.activeElement.getAttribute('aria-label'));

test('the grid tells status, depth and simulation without colour', async (context) => {
  const page = await open(context, REPORT);
  expect(await page.locator('.cell').allInnerTexts()).toEqual(['✓ resolve~', '✗ build', '⊘ run', '! error']);
  expect(await page.locator('aside').isVisible()).toBe(false);
});

test('a click opens all that is known of a cell, and its address opens it again', async (context) => {
  const page = await open(context, REPORT);
  await page.click('.cell.fail');
  expect(await heading(page)).toBe(FAILING);
  const text = await page.innerText('aside');
  for (const part of [
    'toolchains/BUILD:12',
    'Add a type.',
    '//dist:linux',
    'and 1 more',
    'It is the first that fits.',
  ]) {
    expect(text).toContain(part);
  }
  expect(await page.locator('.match.fail').allInnerTexts()).toEqual(['✗ needs os:macos']);
  expect(await page.innerText('.won')).toContain('//toolchains:linux');
  expect(await page.innerText('.command')).toBe('bazel build //app:server');
  expect(await page.innerText('.log')).toContain('INFO: Analyzed');
  expect(await heading(await open(context, REPORT, new URL(page.url()).hash))).toBe(FAILING);
});

test('filters by status', async (context) => {
  const page = await open(context, REPORT);
  await page.click('button[value=fail]');
  expect(await page.locator('.cell:visible').allInnerTexts()).toEqual(['✗ build']);
  expect(await page.locator('.grid:visible').count()).toBe(1);
  await page.click('text=All 4 cells');
  expect(await page.locator('.cell:visible').count()).toBe(4);
});

test('works by keyboard', async (context) => {
  const page = await open(context, REPORT);
  await page.locator('.filters button').last().focus();
  await page.keyboard.press('Tab');
  expect(await focused(page)).toBe('s/mac/mac/v=a b%: passed, depth resolve, simulated');
  for (const key of ['ArrowRight', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  expect(await heading(page)).toBe('s/linux/pi/v=a b%');
  expect(await focused(page)).toBe('Details of the cell');
  await page.keyboard.press('Escape');
  await page.locator('aside').waitFor({ state: 'hidden' });
  expect(await focused(page)).toContain('s/linux/pi');
  await page.keyboard.press('Tab');
  expect(await focused(page)).toContain('t/linux/pi');
});

test('follows light and dark', async (context) => {
  const page = await open(context, REPORT);
  const lightness = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)));
  expect(await lightness()).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await lightness()).toBeLessThan(50);
});

test('foreign text stays text, in the page and in junit.xml', async (context) => {
  const page = await open(context, awkwardReport());
  const start = '</script><img src=x onerror="document.title=1"> <!-- ]]> &';
  for (const [index, id] of ['s/a/b', 's/a/c', start].entries()) {
    await page.locator('.cell').nth(index).click();
    await page.locator('aside h2', { hasText: id }).waitFor();
    expect(await page.textContent('aside')).toContain(start);
    expect(await page.locator('img').count()).toBe(0);
  }
  const parsed = await page.evaluate((xml) => {
    const root = new DOMParser().parseFromString(xml, 'text/xml');
    return [root.querySelector('parsererror')?.textContent, root.querySelector('failure')?.textContent];
  }, renderJunit(awkwardReport()));
  expect(parsed).toEqual([undefined, expect.stringContaining(start)]);
});

test('2,000 cells make a small page, with details drawn only for the open one', async (context) => {
  const cells = Array.from({ length: 2000 }, (_, index) => ({
    ...REPORT.cells[1],
    ...cellReport(`s/e${index % 10}/t${Math.floor(index / 10) % 10}/v=${Math.floor(index / 100)}`),
    resolutions: [resolution({ candidates: Array(10).fill(resolution().candidates).flat() })],
  }));
  const page = await open(context, report(cells), '#s/e9/t9/v=19');
  expect(await heading(page)).toBe('s/e9/t9/v=19');
  expect(await page.locator('.cell').count()).toBe(2000);
  expect(await page.locator('*').count()).toBeLessThan(8000);
  expect((await page.content()).length).toBeLessThan(2_000_000);
});
