import assert from 'node:assert/strict';
import { TestBed } from '@suites/unit';
import { Root, Swapped } from './beans.js';
import { lap, tests } from './stopwatch.cjs';

// Suites builds only the unit and mocks of what it takes, so the size of the graph costs it nothing.
for (const { index } of tests) {
  it(`swaps ${index}`, async () => {
    const { unit, unitRef } = await TestBed.solitary(Root).compile();
    unitRef.get(Swapped).total.withArgs(7).returns(42);

    const total = unit.total(7);
    lap(total);

    assert.equal(total, 43);
  });
}
