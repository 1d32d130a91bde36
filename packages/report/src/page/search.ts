/** The page's only script. It hides what lacks a word of the search or the chosen status, and writes no markup. */
export const SEARCH = String.raw`
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const search = document.getElementById('search');
const buttons = all('.totals button');
const texts = new Map();

// A feature's text is without its rows, which are judged one by one.
function textOf(element) {
  if (!texts.has(element)) {
    const parts = [...element.children].filter((child) => !child.matches('.rows')).map((child) => child.textContent);
    texts.set(element, [element.title, element.dataset.name, ...parts, ''].join(' ').toLowerCase());
  }
  return texts.get(element);
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const status = buttons.find((button) => button.getAttribute('aria-pressed') === 'true')?.value;
  const matches = (item, text) =>
    (!status || item.dataset.status.includes(status)) && words.every((word) => text.includes(word));
  for (const item of all('.failure, .boot')) item.hidden = !matches(item, textOf(item));
  for (const spec of all('.spec')) {
    const about = textOf(spec.querySelector('header'));
    const features = all('.feature', spec);
    for (const feature of features) {
      const text = about + textOf(feature);
      const rows = all('.row', feature);
      for (const row of rows) row.hidden = !matches(row, text + textOf(row));
      const hasRow = rows.some((row) => !row.hidden);
      feature.hidden = !hasRow && !matches(feature, text);
      if (!hasRow) for (const row of rows) row.hidden = false;
    }
    spec.hidden = features.every((feature) => feature.hidden) && !matches(spec, about);
  }
  const parts = all('main > section');
  const isFiltered = words.length > 0 || status !== undefined;
  for (const part of parts) part.hidden = isFiltered && all('.failure, .spec, .boot', part).every((item) => item.hidden);
  for (const link of all('nav a')) link.hidden = document.querySelector(link.hash).hidden;
  document.getElementById('nothing').hidden = parts.some((part) => !part.hidden);
}

function choose(chosen) {
  for (const button of buttons) {
    button.setAttribute('aria-pressed', button === chosen && button.getAttribute('aria-pressed') === 'false');
  }
  filter();
}

search.addEventListener('input', filter);
// A browser may put the last search back on reload.
addEventListener('pageshow', () => search.value && filter());
for (const button of buttons) button.addEventListener('click', () => choose(button));
for (const link of all('main a[href^="#"]')) {
  link.addEventListener('click', () => {
    if (!document.querySelector(link.hash).closest('[hidden]')) return;
    search.value = '';
    choose(undefined);
  });
}
`;
