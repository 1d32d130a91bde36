import assert from 'node:assert/strict';
import { BEANS, Root, Swapped } from './beans.js';
import { makeContainer } from './container.js';
import { lap, tests } from './stopwatch.cjs';

const others = BEANS.filter((bean) => bean !== Swapped);

for (const { index } of tests) {
  it(`swaps ${index}`, () => {
    const standIn = { total: (amount: number) => (amount === 7 ? 42 : 0) } as Swapped;
    const container = makeContainer(others);
    container.registerInstance(Swapped, standIn);

    const total = container.resolve(Root).total(7);
    lap(total);

    assert.equal(total, 43);
  });
}
