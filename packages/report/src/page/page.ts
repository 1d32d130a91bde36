import { createHash } from 'node:crypto';
import type { RunLog } from '@specbean/core';
import { bootsOf } from './boots.js';
import { failuresOf } from './failures.js';
import { html, textOf, type Html } from './html.js';
import { SEARCH } from './search.js';
import { specOf } from './specs.js';
import { STYLE } from './style.js';
import { count, mark, testsOf, time, titleOf } from './wording.js';

/** Makes the HTML page of a run. It is one file, and loads nothing. */
export function renderReport(log: RunLog): string {
  const title = log.title ?? 'Specification';
  const policy = `default-src 'none'; base-uri 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SEARCH)}`;
  const head = html`<meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>${title}</title>`;
  return [
    '<!doctype html>',
    `<html lang="en"><head>${textOf(head)}<style>${STYLE}</style></head>`,
    `<body>${textOf(bodyOf(log, title))}<script>${SEARCH}</script></body></html>\n`,
  ].join('\n');
}

function bodyOf(log: RunLog, title: string): Html {
  const { specs, boots, start, end } = log;
  const failures = failuresOf(log);
  const bootTime = time(boots.reduce((sum, { duration }) => sum + duration, 0));
  const facts = [
    count(specs.length, 'spec'),
    count(specs.flatMap(({ features }) => features).length, 'feature'),
    ...(boots.length > 0 ? [`${count(boots.length, 'boot')} in ${bootTime}`] : []),
    `ran for ${time(Date.parse(end) - Date.parse(start))} on ${start.slice(0, 16).replace('T', ' at ')} UTC`,
  ];
  return html`<nav aria-label="Contents">
      <input id="search" type="search" placeholder="Search" aria-label="Search" />
      ${failures.length > 0 && html`<a class="part" href="#failures">Failures</a>`}
      <a class="part" href="#specs">Specs</a>
      ${specs.map((spec, index) => html`<a href="#spec-${index}">${mark(spec.status)}${titleOf(spec)}</a>`)}
      ${boots.length > 0 && html`<a class="part" href="#boots">Boots</a>`}
    </nav>
    <main>
      <h1>${title}</h1>
      <p class="quiet">${facts.join(' · ')}</p>
      <p class="totals">${totalsOf(log)}</p>
      <p id="nothing" role="status" hidden>Nothing matches.</p>
      ${
        failures.length > 0 &&
        html`<section id="failures">
          <h2>Failures</h2>
          ${failures}
        </section>`
      }
      <section id="specs">
        <h2>Specs</h2>
        ${specs.length > 0 ? specs.map(specOf) : html`<p>No spec ran.</p>`}
      </section>
      ${
        boots.length > 0 &&
        html`<section id="boots">
          <h2>Boots</h2>
          ${bootsOf(log)}
        </section>`
      }
    </main>`;
}

function totalsOf({ specs, errors }: RunLog): Html[] {
  const tests = specs.flatMap(({ features }) => features.flatMap(testsOf));
  const others = errors.length + specs.filter(({ error }) => error).length;
  return (['passed', 'failed', 'skipped'] as const).map((status) => {
    const total = tests.filter((test) => test.status === status).length + (status === 'failed' ? others : 0);
    const kind = total > 0 ? status : '';
    return html`<button class="${kind}" value="${status}" aria-pressed="false">
      <b>${total.toLocaleString('en')}</b> ${status}
    </button>`;
  });
}

function hashOf(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}
