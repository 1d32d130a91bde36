const ahead = new WeakSet<object>();

/** Puts a suite before those of its siblings that have not asked for that. */
export function moveAhead(suite: object, siblings: object[]): void {
  ahead.add(suite);
  siblings.sort((a, b) => Number(ahead.has(b)) - Number(ahead.has(a)));
}
