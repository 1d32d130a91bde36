/** A map that seldom gets a second entry. To make a `Map` costs about as much as all the rest of a mock. */
export class SmallMap<Value> {
  #key: PropertyKey | undefined;
  #value: Value | undefined;
  #others: Map<PropertyKey, Value> | undefined;

  get(key: PropertyKey): Value | undefined {
    return key === this.#key ? this.#value : this.#others?.get(key);
  }

  has(key: PropertyKey): boolean {
    return this.get(key) !== undefined;
  }

  set(key: PropertyKey, value: Value): void {
    if ((this.#key ??= key) === key) this.#value = value;
    else (this.#others ??= new Map()).set(key, value);
  }
}
