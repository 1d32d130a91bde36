import type { Observable } from 'rxjs';

export enum Size {
  Small = 's',
  Large = 'l',
}
export enum Level {
  High = 3,
  Low = 1,
}
export type Status = 'open' | 'closed';
export type UserId = string & { readonly brand: 'UserId' };
export const audit = Symbol('audit trail');

export class Money {
  cents = 1;
  format(): string {
    return 'real';
  }
}

export interface User {
  name: string;
  age: number;
  nickname?: string;
  tags: readonly string[];
  address: { city: string };
}

export interface Repo<T> {
  findAll(): Promise<T[]>;
  find(id: number): Promise<T | undefined>;
  first(): T;
  save(item: T): Promise<void>;
}

export interface Kinds {
  text(): string;
  flag(): boolean;
  big(): bigint;
  ten(): 10n;
  nothing(): void;
  nullable(): User | null;
  size(): Size;
  level(): Level;
  status(): Status;
  inline(): 'z' | 'a';
  id(): UserId;
  path(): `/users/${number}`;
  pair(): [string, number, boolean?];
  map(): ReadonlyMap<string, number>;
  set(): Set<string>;
  date(): Date;
  bytes(): Buffer;
  record(): Record<string, number>;
  guard(): boolean | Promise<boolean>;
  lines(): Generator<string>;
  pages(): AsyncIterable<string>;
  changes(): Observable<string>;
  thenable(): PromiseLike<number>;
  total(): Promise<Money>;
  parser(): (text: string) => number;
  echo<T extends string>(text: T): T;
  anything<T>(): T;
  [audit](): string[];
  [Symbol.asyncDispose](): Promise<void>;
  readonly enabled: boolean;
  readonly callback: () => number;
  optional?(): string;
  readonly tagName: string;
  readonly client: { (url: string): number; timeout: number };
  failure(): Error;
  rows(): { size: number; [Symbol.iterator](): Iterator<string> };
}

export interface Overloaded {
  get(): string[];
  get(key: 'port'): number;
  get(key: string): string;
  get(keys: string[]): Map<string, string>;
  get(key: number, fallback?: boolean): boolean;
  load(query: { id: number }): Promise<string>;
  load(query: { ids: number[] }): Promise<string[]>;
}

export abstract class Store<T> {
  abstract read(): Promise<T>;
  abstract readonly open: boolean;
  where(): this {
    return this;
  }
  count() {
    return 7;
  }
}

export class Names extends Store<string> {
  readonly open: boolean = true;
  static create(): number {
    return 1;
  }
  async read() {
    return 'real';
  }
  base(): Store<string> {
    return this;
  }
}

export class Box<T> {
  take(): T {
    throw new Error('real');
  }
}
