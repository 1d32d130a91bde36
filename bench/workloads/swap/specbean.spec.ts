import { Autowired, Context, Spec, SpecBean, Where, on } from 'specbean';
import { Root, Swapped } from './beans.js';
import { context } from './context.js';
import { lap, tests } from './stopwatch.cjs';

@Spec
@Context(context({ swap: process.env.BENCH_SWAP as 'live' | 'boot' }))
export class SwapSpec {
  @SpecBean swapped!: Swapped;
  @Autowired root!: Root;

  @Where(tests)
  'swaps #index'() {
    given: on(this.swapped).total(7).returns(42);

    when: 'the root is called';
    const total = this.root.total(7);
    lap(total);

    then: total === 43;
  }
}
