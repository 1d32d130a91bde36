import type { LoggedAbout, LoggedFeature, LoggedRow, LoggedSpec, Outcome } from '@specbean/core';
import { errorOf } from './failures.js';
import { html, link, type Html } from './html.js';
import { count, mark, remarkOn, testsOf, time, titleOf } from './wording.js';

const ROLES = { replaced: 'Replaces', stubbed: 'Stubs', spied: 'Spies on' };

export function specOf(spec: LoggedSpec, index: number): Html {
  const id = `spec-${index}`;
  const beans = Object.entries(ROLES).map(([role, label]) =>
    fact(
      label,
      spec.beans.filter((bean) => bean.role === role).map(({ name }) => code(name)),
    ),
  );
  return html`<article class="card spec" id="${id}" data-status="${spec.status}">
    <header>
      <h3>
        ${mark(spec.status)}<span class="name">${titleOf(spec)}</span> ${tagsOf(spec)}<span class="time"
          >${time(spec.duration)}</span
        >
      </h3>
      <p class="quiet place">${spec.title !== undefined && `${spec.name} · `}${spec.file}</p>
      ${spec.narrative && html`<p class="narrative">${spec.narrative}</p>`}
      <p class="facts">${fact('Subject', spec.subjects.map(code))}${beans}${referencesOf(spec)}</p>
      ${folded('Its teardown failed', spec)}
    </header>
    ${spec.features.map((feature, at) => featureOf(feature, `${id}-${at}`))}
  </article>`;
}

function featureOf(feature: LoggedFeature, id: string): Html {
  const statuses = new Set([feature, ...testsOf(feature)].map(({ status }) => status));
  const steps = feature.blocks.flatMap(({ kind, descriptions }) =>
    descriptions.map(
      (text, index) =>
        html`<dt>${index > 0 ? 'and' : kind}</dt>
          <dd>${text}</dd> `,
    ),
  );
  const remark = remarkOn(feature);
  return html`<section class="feature" id="${id}" data-name="${feature.name}" data-status="${[...statuses].join(' ')}">
    <h4>
      ${mark(feature.status)}<span class="name">${nameOf(feature)}</span> ${tagsOf(feature)}<span class="time"
        >${time(feature.duration)}</span
      >
    </h4>
    ${remark && html`<p class="remark">${remark}</p>`} ${steps.length > 0 && html`<dl>${steps}</dl>`}
    <p class="facts">${referencesOf(feature)}</p>
    ${feature.rows && tableOf(feature, feature.rows)} ${folded('Why it failed', feature)}
  </section>`;
}

/** A placeholder of a data variable is set apart. */
function nameOf({ name, rows }: LoggedFeature): (Html | string)[] {
  const data = rows?.[0]?.data ?? {};
  return name
    .split(/(##|#[\p{ID_Continue}$]+)/u)
    .map((part) =>
      part.startsWith('#') && Object.hasOwn(data, part.slice(1)) ? html`<var>${part.slice(1)}</var>` : part,
    );
}

function tableOf({ omittedRows, rolledUp }: LoggedFeature, rows: readonly LoggedRow[]): Html {
  const columns = Object.keys(rows[0]?.data ?? {});
  const omitted = Object.entries(omittedRows ?? {}).flatMap(([status, number]) =>
    number > 0 ? `${count(number, `more ${status} row`)} not listed.` : [],
  );
  const rowOf = (row: LoggedRow): Html =>
    html`<tr class="row ${row.status}" data-status="${row.status}" title="${row.name}">
      <td>${mark(row.status)}</td>
      ${columns.map((column) => html`<td class="value">${row.data[column]}</td> `)}
      <td class="remark">${remarkOn(row)}${folded('Why it failed', row)}</td>
    </tr>`;
  return html`<div class="rows">
      <table>
        <thead>
          <tr>
            <th aria-label="result"></th>
            ${columns.map((column) => html`<th>${column}</th> `)}
            <th aria-label="remarks"></th>
          </tr>
        </thead>
        <tbody>
          ${rows.map(rowOf)}
        </tbody>
      </table>
    </div>
    ${rolledUp && html`<p class="quiet">${['The rows ran as one test.', ...omitted].join(' ')}</p>`}`;
}

function folded(label: string, { error, earlierErrors = [] }: Outcome): Html {
  const fold = (summary: string, content: Html | Html[]): Html =>
    html`<details class="why">
      <summary>${summary}</summary>
      ${content}
    </details>`;
  const earlier = earlierErrors.length > 0 && fold('Earlier attempts failed', earlierErrors.map(errorOf));
  return html`${error && fold(label, errorOf(error))}${earlier}`;
}

function referencesOf({ issues, links }: LoggedAbout): Html {
  const ofIssues = issues.map(({ name, url }) => link(name, url));
  return html`${fact('Issues', ofIssues)}${fact(
    'See',
    links.map((url) => link(url, url)),
  )}`;
}

function tagsOf({ tags }: LoggedAbout): Html[] {
  return tags.map((tag) => html`<span class="tag">${tag}</span> `);
}

function fact(label: string, values: readonly Html[]): Html | undefined {
  if (values.length === 0) return undefined;
  return html`<span><span class="label">${label}</span> ${values.map((value) => html`${value} `)}</span>`;
}

export function code(text: string): Html {
  return html`<code>${text}</code>`;
}
