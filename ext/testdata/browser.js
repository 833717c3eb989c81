// Opens local pages and pictures in Chromium, and prints a line for each fault in how they show.
//
//   node browser.js CHROMIUM FILE...
const { chromium } = require('playwright-core');
const { basename } = require('node:path');
const { pathToFileURL } = require('node:url');

const views = [
  { name: 'wide', width: 1200, media: 'screen' },
  { name: 'phone', width: 360, media: 'screen' },
  { name: 'small phone in a wide font', width: 320, media: 'screen', font: '"DejaVu Sans", Verdana, sans-serif' },
  { name: 'print', width: 673, media: 'print' }, // A4 within its margins
];

// Runs in the page.
function faultsOf(font) {
  const faults = [], root = document.documentElement, slack = 1;
  for (const e of document.querySelectorAll('body, svg text')) e.style.fontFamily = font ?? '';
  for (const e of document.querySelectorAll('details')) e.open = true;
  if (document.querySelector('script')) faults.push('has a script');
  if (document.body && root.scrollWidth > root.clientWidth) faults.push('scrolls sideways');
  if (document.body && document.querySelector('h1').getBoundingClientRect().bottom > innerHeight) faults.push('hides its verdict below the first screen');

  const walker = document.createTreeWalker(document.body ?? root, NodeFilter.SHOW_TEXT), labels = [];
  for (let node; (node = walker.nextNode());) {
    const parent = node.parentElement, range = document.createRange(), text = JSON.stringify(node.data.slice(0, 40));
    range.selectNodeContents(node);
    const box = range.getBoundingClientRect();
    if (!node.data.trim() || !box.width) continue;
    const frame = parent.closest('svg, td, th, li, pre, dt, dd, .card, main'), room = frame.getBoundingClientRect();
    const inPicture = frame.tagName === 'svg';
    if (box.left < room.left - slack || box.right > room.right + slack || inPicture && (box.top < room.top - slack || box.bottom > room.bottom + slack)) {
      faults.push(`clips or spills ${text}`);
    }
    const scale = inPicture ? room.width / frame.viewBox.baseVal.width : 1;
    if (parseFloat(getComputedStyle(parent).fontSize) * scale < 8.5) faults.push(`is too small to read at ${text}`);
    if (inPicture && !parent.hasAttribute('transform')) labels.push({ text, box, inset: box.height / 5 });
  }
  labels.forEach((a, i) => {
    const b = labels.slice(0, i).find(({ box }) =>
      a.box.left < box.right - slack && box.left < a.box.right - slack && a.box.top + a.inset < box.bottom - a.inset && box.top + a.inset < a.box.bottom - a.inset);
    if (b) faults.push(`writes ${a.text} over ${b.text}`);
  });
  return faults;
}

async function main(executablePath, ...files) {
  const browser = await chromium.launch({ executablePath, args: ['--host-resolver-rules=MAP * ~NOTFOUND'] });
  try {
    for (const file of files) {
      for (const view of file.endsWith('.svg') ? [views[0], { ...views[0], name: 'wide font', font: views[2].font }] : views) {
        // The page's own policy is lifted, so that whatever it would fetch is seen.
        const page = await browser.newPage({ viewport: { width: view.width, height: 640 }, offline: true, bypassCSP: true });
        const url = pathToFileURL(file).href, faults = [];
        page.on('request', request => request.url() === url || faults.push(`fetches ${basename(request.url())}`));
        await page.emulateMedia({ media: view.media });
        await page.goto(url);
        faults.push(...await page.evaluate(faultsOf, view.font));
        for (const fault of new Set(faults)) console.log(`${basename(file)}, ${view.name}: ${fault}`);
        await page.close();
      }
    }
  } finally {
    await browser.close();
  }
}

main(...process.argv.slice(2));
