import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { COMMANDS, Project, only, vitestConfig } from './project.js';

const ENTITY = (version) => `import { Kind } from './kinds.js';
  const Column: PropertyDecorator = () => {};
  export class Entity {
    static version = ${version};
    @Column kind!: Kind;
  }`;

const SPEC = (version) => `import 'reflect-metadata';
  import { Spec } from 'specbean';
  import { Entity } from '../src/entity.js';
  import { note } from '../src/events.js';
  @Spec class WatchedSpec {
    'edition ${version}'() {
      given: 'the metadata';
      const { name } = Reflect.getMetadata('design:type', Entity.prototype, 'kind');
      note(\`spec ${version}, app \${Entity.version}, \${name}\`);
      expect: true;
    }
  }`;

const WATCH = {
  vitest: ['--watch'],
  jest: ['--watchAll', '--no-watchman'],
  'node:test': ['--watch', 'specs/watched.spec.ts'],
};

describe('watch mode', function () {
  this.timeout(240_000);

  for (const [runner, flags] of Object.entries(WATCH)) {
    it(`picks up edits of an imported enum, an app file and a spec under ${runner}, and logs each run`, async () => {
      const project = new Project({
        ...only(),
        // The cache of compiled files, which is on by default from version 5.
        'vitest.config.mjs': vitestConfig({ experimental: { fsModuleCache: true } }),
        'src/kinds.ts': `export * from './kind.js';`,
        'src/kind.ts': `export enum Kind { A = 'a' }`,
        'src/entity.ts': ENTITY(1),
        'specs/watched.spec.ts': SPEC(1),
      });
      const watcher = project.start([...COMMANDS[runner], ...flags]);
      const ran = async (event, edition) => {
        const isDone = () => project.events.includes(event) && project.read('run.json').includes(edition);
        for (let waited = 0; !isDone(); waited += 50) {
          assert.ok(waited < 50_000, `No run with "${event}", only: ${project.events.join('; ')}\n${watcher.output()}`);
          await sleep(50);
        }
        // A watcher may drop an edit that comes as a run ends.
        await sleep(500);
      };
      try {
        await ran('spec 1, app 1, String', 'edition 1');
        project.write({ 'src/kind.ts': 'export enum Kind { A = 1 }' });
        await ran('spec 1, app 1, Number', 'edition 1');
        project.write({ 'src/entity.ts': ENTITY(2) });
        await ran('spec 1, app 2, Number', 'edition 1');
        project.write({ 'specs/watched.spec.ts': SPEC(2) });
        await ran('spec 2, app 2, Number', 'edition 2');
        assert.doesNotMatch(project.read('run.json'), /edition 1/);
      } finally {
        await watcher.stop();
        project.remove();
      }
    });
  }
});
