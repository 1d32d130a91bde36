import type { LoggedBoot, RunLog } from '@specbean/core';
import { errorOf } from './failures.js';
import { html, type Html } from './html.js';
import { code } from './specs.js';
import { mark, time, titleOf } from './wording.js';

/** Which spec caused which boot, and which others shared it. */
export function bootsOf({ boots, specs }: RunLog): Html {
  const links = new Map(
    specs.map((spec, index) => [`${spec.file} ${spec.name}`, html`<a href="#spec-${index}">${titleOf(spec)}</a>`]),
  );
  const rowOf = ({ context, replaced, duration, error, specs: users }: LoggedBoot): Html => {
    const status = error ? 'failed' : 'passed';
    const [cause, ...others] = users.map(({ file, name }) => links.get(`${file} ${name}`) ?? `${name} in ${file}`);
    return html`<tr class="boot ${status}" data-status="${status}">
      <td>${mark(status)}</td>
      <td>
        ${code(context)}${
          error &&
          html`<details class="why">
            <summary>Why it failed</summary>
            ${errorOf(error)}
          </details>`
        }
      </td>
      <td>${replaced.map((bean) => html`${code(bean)} `)}</td>
      <td>${cause}</td>
      <td>${others.map((other, index) => html`${index > 0 && ', '}${other}`)}</td>
      <td class="time">${time(duration)}</td>
    </tr>`;
  };
  return html`<div class="card rows">
    <table>
      <thead>
        <tr>
          <th aria-label="result"></th>
          <th>app</th>
          <th>booted without</th>
          <th>caused by</th>
          <th>shared with</th>
          <th>time</th>
        </tr>
      </thead>
      <tbody>
        ${boots.map(rowOf)}
      </tbody>
    </table>
  </div>`;
}
