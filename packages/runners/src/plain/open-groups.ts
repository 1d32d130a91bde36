import { PlainTest, type TestGroup, type Verdict } from '@specbean/core';

interface Begun {
  readonly plain: PlainTest;
  /** The groups whose hooks have not yet met the test. */
  readonly waiting: Set<TestGroup>;
  setUp?: Promise<Verdict>;
}

/**
 * The groups whose blocks are running. A test needs them all at its first hook, before those of the inner blocks have
 * run. `T` is the runner's own object for a test.
 */
export class OpenGroups<T extends object> {
  readonly #open = new Set<TestGroup>();
  readonly #tests = new WeakMap<T, Begun>();

  enter(group: TestGroup): void {
    this.#open.add(group);
  }

  leave(group: TestGroup): void {
    this.#open.delete(group);
  }

  find(test: T): PlainTest | undefined {
    return this.#tests.get(test)?.plain;
  }

  of(test: T, name: string): PlainTest {
    return this.#begun(test, name).plain;
  }

  /** For each group's `beforeEach`. The first one calls `first`, and sets the test up. */
  async begin(
    group: TestGroup,
    test: T,
    name: string,
    first: (plain: PlainTest) => void,
    isConcurrent = false,
  ): Promise<void> {
    const begun = this.#begun(test, name);
    begun.waiting.delete(group);
    if (begun.setUp) return;
    first(begun.plain);
    const failure = await (begun.setUp = begun.plain.begin(isConcurrent));
    if (failure) throw failure.error;
  }

  /** Rejects with the failures that are not told yet. */
  async end(test: T, hasPassed: boolean): Promise<void> {
    const begun = this.#tests.get(test);
    this.#tests.delete(test);
    const failure = await begun?.plain.end(hasPassed);
    if (failure) throw failure.error;
    // It ran with the beans of a block that it is not in, which was running beside its own.
    if (hasPassed && begun?.waiting.size) throw begun.plain.concurrency();
  }

  #begun(test: T, name: string): Begun {
    let begun = this.#tests.get(test);
    if (!begun)
      this.#tests.set(test, (begun = { plain: new PlainTest([...this.#open], name), waiting: new Set(this.#open) }));
    return begun;
  }
}
