import assert from 'node:assert/strict';
import { Mock, Spec, Timeout, calls, equal } from 'specbean';
import { note } from '../src/events.js';

const never = () => new Promise(() => {});

@Spec
export class FailuresSpec {
  name = '';

  async cleanup() {
    await new Promise((resolve) => setTimeout(resolve, 5));
    if (this.name) note(`cleanup after ${this.name}`);
    if (this.name === 'two failures') throw new Error('The cleanup broke too.');
  }

  'draws a diagram'() {
    given: 'two numbers';
    const [a, b] = [7, 4];

    expect: Math.max(a, b) === b;
  }

  'shows a difference'() {
    expect: equal({ id: 1, tags: ['a'] }, { id: 1, tags: ['b'] });
  }

  'misses a call'() {
    given: 'a mock';
    const send = Mock<(text: string) => void>();

    when: send('bye');
    then: calls(1, send)('hello');
  }

  'fails twice'() {
    given: this.name = 'two failures';
    expect: assert.equal(1 + 1, 3);
  }

  @Timeout(50)
  async hangs() {
    given: this.name = 'a hang';
    expect: await never();
  }

  async 'throws in a timer'() {
    given: this.name = 'a timer';
    setTimeout(() => {
      throw new Error('Thrown in a timer.');
    });

    expect: await never();
  }

  'leaves a rejection'() {
    given: void Promise.reject(new Error('Rejected unseen.'));
    expect: true;
  }

  'passes after all that'() {
    given: note('the last feature');
    expect: true;
  }
}
