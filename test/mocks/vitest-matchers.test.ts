import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

// vitest's and jest's `expect` keep their state under the same global symbol, so this one gets a process of its own.
const script = `
  import { GLOBAL_EXPECT, JestAsymmetricMatchers, chai } from '@vitest/expect';
  import { containing } from 'specbean';
  chai.use(JestAsymmetricMatchers);
  const expect = (globalThis[GLOBAL_EXPECT] = chai.expect);
  const matcher = containing({ id: expect.any(Number), user: expect.objectContaining({ tags: containing(['a']) }) });
  const values = [[1, ['b', 'a']], ['1', ['a']], [1, ['b']]].map(([id, tags]) => ({ id, user: { tags, age: 3 } }));
  console.log(JSON.stringify(values.map((value) => matcher.asymmetricMatch(value))));
`;

describe("vitest's matchers", () => {
  it('nest in ours, and ours in them', () => {
    const cwd = fileURLToPath(new URL('.', import.meta.url));
    const output = execFileSync(process.execPath, ['--input-type=module', '--eval', script], { cwd, encoding: 'utf8' });
    assert.deepEqual(JSON.parse(output), [true, false, false]);
  });
});
