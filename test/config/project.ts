import assert from 'node:assert/strict';
import { inProject, tsconfig } from '../loader/project.js';

/** The text of a `specbean.config.ts`. */
export function config(options, before = '') {
  return `import { defineConfig } from 'specbean';\n${before}\nexport default defineConfig(${options});`;
}

/** The text of a spec file, whose code finds all of specbean's names that it uses imported. */
export function specs(code) {
  const names = new Set<string>(code.match(/(?<=@)[A-Z]\w+|\b(calls|on|table|defineContext|Mock)(?=[(`])/g));
  return `import { ${[...names].join(', ')} } from 'specbean'; ${code}`;
}

/** As `inProject`, with a tsconfig, and with `run`, which gives mocha's results in running order. */
export function inConfigured(files, use) {
  return inProject({ 'tsconfig.json': tsconfig(), ...files }, (project) => {
    const run = (...args) => {
      const { status, output } = project.mocha('--reporter', 'json', ...args);
      const json = /^\{\n {2}"stats"[^]*^\}/m.exec(output)?.[0];
      assert.ok(json, output);
      const { tests, failures } = JSON.parse(json);
      return {
        status,
        titles: tests.map(({ fullTitle }) => fullTitle),
        failures: Object.fromEntries(failures.map(({ fullTitle, err }) => [fullTitle, err.message])),
        stacks: Object.fromEntries(failures.map(({ title, err }) => [title, err.stack])),
        printed: output.replace(json, '').trim(),
      };
    };
    return use({ ...project, run });
  });
}

export function withEnv(variables, work) {
  const before = process.env;
  process.env = { ...before, ...variables };
  try {
    return work();
  } finally {
    process.env = before;
  }
}
