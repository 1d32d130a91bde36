import assert from 'node:assert/strict';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import sinon from 'sinon';
import { AutoCleanup, Feature, Shared, Spec, TempDir, Where, pipes } from 'specbean';
import { passes } from '../support/embedded.js';
import { fail, results } from './outcomes.js';

describe('@TempDir', () => {
  let home;
  beforeEach(() => (home = realpathSync(mkdtempSync(join(tmpdir(), 'temp-dir-test-')))));
  afterEach(() => {
    sinon.restore();
    rmSync(home, { recursive: true });
  });

  it('gives each iteration a folder, and a shared field one for the spec, until the teardown has ended', async () => {
    const paths = new Set<string>();
    await passes(() => {
      @Spec
      class DirSpec {
        @Shared @TempDir all;
        @Shared file = join(this.all, 'file');
        @AutoCleanup closer = { close: () => assert.deepEqual(readdirSync(this.own), ['a']) };
        @TempDir own;
        setup() {
          assert.deepEqual(readdirSync(this.own), []);
        }
        cleanupSpec() {
          assert.deepEqual(readdirSync(this.all), ['file']);
        }
        @Where(pipes({ n: [1, 2] })) writes() {
          for (const file of [this.file, join(this.own, 'a')]) writeFileSync(file, '');
          paths.add(this.own).add(this.all);
        }
      }
    });
    assert.deepEqual(
      [...paths].map((path) => [dirname(path), existsSync(path)]),
      Array.from({ length: 3 }, () => [realpathSync(tmpdir()), false]),
    );
  });

  it('removes only its own folder, whatever the feature did to it or to the field', async () => {
    const [outside, baseDir] = [join(home, 'outside'), join(home, 'base')];
    mkdirSync(join(outside, 'locked'), { recursive: true });
    chmodSync(join(outside, 'locked'), 0o500);
    await passes(() => {
      @Spec
      class DirSpec {
        @TempDir({ baseDir }) dir;
        @Feature linkInside() {
          symlinkSync(outside, join(this.dir, 'link'), 'junction');
        }
        @Feature replacedByLink() {
          rmSync(this.dir, { recursive: true });
          symlinkSync(outside, this.dir, 'junction');
        }
        @Feature reassigned() {
          this.dir = outside;
        }
        @Feature removed() {
          rmSync(this.dir, { recursive: true });
        }
        @Feature readOnly() {
          mkdirSync(join(this.dir, 'a/b'), { recursive: true });
          chmodSync(join(this.dir, 'a'), 0);
        }
      }
    });
    assert.deepEqual([readdirSync(baseDir), statSync(join(outside, 'locked')).mode & 0o777], [[], 0o500]);
  });

  it('keeps a folder as its cleanup option says, and prints the path', async () => {
    const warn = sinon.stub(console, 'warn');
    await results(() => {
      abstract class Base {
        @TempDir({ baseDir: home }) always;
        @TempDir({ baseDir: home, cleanup: 'onSuccess' }) own;
        @Shared @TempDir({ baseDir: home, cleanup: 'onSuccess' }) all;
      }
      @Spec
      class GoodSpec extends Base {
        @TempDir({ baseDir: home, cleanup: 'never' }) never;
        @Feature a() {}
      }
      @Spec
      class BadSpec extends Base {
        @Feature a() {
          fail();
        }
        @Feature b() {}
      }
    });
    const kept = warn.args.map(([line]) => line.split(': @TempDir kept '));
    assert.deepEqual(
      kept.map(([field]) => field),
      ['GoodSpec.never', 'BadSpec.own', 'BadSpec.all'],
    );
    assert.deepEqual(new Set(kept.map(([, path]) => path)), new Set(readdirSync(home).map((name) => join(home, name))));
  });

  it('refuses an initialiser, and a base that is no folder', async () => {
    const file = join(home, 'file');
    writeFileSync(file, '');
    const found = await results(() => {
      @Spec
      class OwnSpec {
        @TempDir({ baseDir: home }) dir = home;
        @Feature a() {}
      }
      @Spec
      class BaseSpec {
        @TempDir({ baseDir: file }) dir;
        @Feature a() {}
      }
    });
    assert.deepEqual(
      [...found, readdirSync(home)],
      [
        'OwnSpec.dir: @TempDir fills the field itself. Remove its initialiser.',
        `BaseSpec.dir: @TempDir could not make a folder in ${file}. Error: EEXIST: file already exists, mkdir '${file}'`,
        ['file'],
      ],
    );
  });
});
