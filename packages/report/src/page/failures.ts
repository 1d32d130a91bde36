import type { LoggedError, LoggedSpec, RunLog } from '@specbean/core';
import { html, type Html } from './html.js';
import { count, titleOf } from './wording.js';

const NAMES_SHOWN = 5;

/** Every failure, ahead of the specification. Tests that failed with one error, as after setupSpec, share a card. */
export function failuresOf(log: RunLog): Html[] {
  return [
    ...log.errors.map((error) => card(html`Outside of any spec`, error)),
    ...log.specs.flatMap((spec, index) => failuresOfSpec(spec, `spec-${index}`)),
  ];
}

export function errorOf(error: LoggedError): Html {
  const { name, message, stack, actual, expected } = error;
  // A diagram shows the values already.
  const isOwn = name === 'ConditionNotSatisfiedError';
  const values = !isOwn && actual !== undefined && `\n\nactual:   ${actual}\nexpected: ${expected}`;
  return html`<div class="error">
    <pre>${isOwn ? '' : `${name}: `}${message.trimEnd()}${values}</pre>
    ${
      stack &&
      html`<details>
        <summary>${placeOf(error) ?? 'Stack trace'}</summary>
        <pre>${stack}</pre>
      </details>`
    }
    ${
      error.cause &&
      html`<p class="label">Caused by</p>
        ${errorOf(error.cause)}`
    }
    ${error.errors?.map(errorOf)}
  </div>`;
}

/** The first frame in the project's own code. The message may quote frames too. */
function placeOf({ message, stack = '' }: LoggedError): string | undefined {
  const frames = stack.replace(message, '').matchAll(/^ +at (?:async )?(?:.*\()?(.+:\d+):\d+\)?$/gm);
  return [...frames].map(([, place = '']) => place).find((place) => !/^node:|node_modules/.test(place));
}

function failuresOfSpec(spec: LoggedSpec, id: string): Html[] {
  const failed = spec.features.flatMap((feature, index) =>
    [...(feature.rolledUp ? [] : (feature.rows ?? [])), feature].flatMap(({ name, error }) =>
      error ? [{ error, name: html`<a href="#${id}-${index}">${name}</a>` }] : [],
    ),
  );
  if (spec.error) failed.push({ error: spec.error, name: html`<a href="#${id}">its teardown</a>` });
  const groups = new Map<string, { error: LoggedError; names: Html[] }>();
  for (const { error, name } of failed) {
    const key = JSON.stringify(error);
    if (!groups.get(key)?.names.push(name)) groups.set(key, { error, names: [name] });
  }
  return [...groups.values()].map(({ error, names }) => {
    const shown = names.slice(0, NAMES_SHOWN).map((name, index) => html`${index > 0 && ', '}${name}`);
    const more = names.length > NAMES_SHOWN && ` and ${count(names.length - NAMES_SHOWN, 'other')}`;
    return card(html`<span class="quiet">${titleOf(spec)} ›</span> ${shown}${more}`, error);
  });
}

function card(heading: Html, error: LoggedError): Html {
  return html`<article class="card failure" data-status="failed">
    <h3>${heading}</h3>
    ${errorOf(error)}
  </article>`;
}
