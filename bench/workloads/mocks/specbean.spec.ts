import { Mock, Spec, Where, calls } from 'specbean';
import { timeCycles, use } from './cycles.cjs';
import { Repository } from './repository.cjs';
import { tests } from './stopwatch.cjs';

@Spec
export class MockSpec {
  times = 3;
  sum = 0;

  @Where(tests)
  'cycles #index'({ index }: { index: number }) {
    timeCycles(index, (times: number) => {
      this.times = times;
      this.cycle();
      return this.sum;
    });
  }

  cycle() {
    given: 'a mock';
    const repository = Mock(Repository);

    when: this.sum = use(repository, this.times);

    then: calls(3, repository).find(7).returns(2);
  }
}
