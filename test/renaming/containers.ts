// What the experiments on the containers share. Each run has a test whose app is booted, and one whose app exists. They
// are plain JavaScript, since the compiler would double the time of each run.

/** @param source declares the contexts `booted` and `existing`, each with the bean `'name'`. */
export function onBothApps(source: string) {
  return {
    files: {
      'a.spec.mjs': `import 'reflect-metadata';
        import assert from 'node:assert/strict';
        import { useContext } from 'specbean';
        ${source}
        for (const [name, context] of Object.entries({ booted, existing })) {
          describe(name, () => {
            const beans = useContext(context);
            it('gets its bean', () => assert.equal(beans.get('name'), 'real'));
          });
        }`,
    },
    command: ['node_modules/mocha/bin/mocha.js', 'a.spec.mjs'],
    passes: /2 passing/,
    fails: /0 passing[^]*1\) booted[^]*specbean does not support[^]*2\) existing[^]*specbean does not support/,
  };
}

/** Renames for members that are named by their last word. */
export function membersOf(owner: string, ...paths: string[]): Record<string, string> {
  return Object.fromEntries(paths.map((path) => [`${owner}.${path}`, path.split('.').at(-1)]));
}

/** A word as a member or a variable, and not as a string or a part of a path. */
export function code(word: string): RegExp {
  return new RegExp(`(?<![\\w$/'"-])${word}(?![\\w$/'"-]|\\.js\\b)`, 'g');
}
