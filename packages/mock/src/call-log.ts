import { isObject, printValue } from '@specbean/conditions';
import type { Access } from './routing.js';
import { CONSTRUCT, type Double } from './double.js';
import { printMember, type Interaction } from './interaction.js';
import { unobserved } from './unobserved.js';

/** Why an interaction that was waiting for calls did not take one. */
export interface Miss {
  readonly interaction: Interaction;
  readonly differences: string[];
}

/** A call, or a run of equal ones, as it was when it was made. */
export interface Call {
  readonly double: Double;
  readonly kind: Access['kind'];
  readonly key: PropertyKey;
  /** Primitives as they are; an object in print, since it may change or be huge. */
  readonly args: unknown[];
  readonly epoch: number;
  readonly takenBy: Interaction | undefined;
  readonly misses: Miss[] | undefined;
  count: number;
}

const CAPACITY = 1000;
const KEPT_AT_EACH_END = 10;
const MAX_ARGUMENTS = 20;

class Printed {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** The calls of an iteration, kept for failure messages only, in bounded memory. */
export class CallLog {
  calls: Call[] = [];
  /** How many calls were let go. */
  dropped = 0;
  #last: Call | undefined;

  add(double: Double, access: Access, epoch: number, takenBy?: Interaction, misses?: Miss[]): Call {
    const { kind, key } = access;
    const args = frozen(access.args);
    const last = this.#last;
    const isAlike = last !== undefined && last.double === double && last.epoch === epoch && last.takenBy === takenBy;
    if (isAlike && last.key === key && last.kind === kind && repeats(last, args, misses)) {
      last.count++;
      return last;
    }
    const call: Call = { double, kind, key, args: args.slice(), epoch, takenBy, misses, count: 1 };
    if (this.calls.length >= CAPACITY) this.#thinOut();
    this.calls.push(call);
    return (this.#last = call);
  }

  clear(): void {
    this.calls = [];
    this.#last = undefined;
  }

  /** Keeps the first and last calls of each member, so that a busy method does not crowd out a rare one. */
  #thinOut(): void {
    const members = new Map<Double, Map<PropertyKey, Call[]>>();
    for (const call of this.calls) {
      const byKey = members.get(call.double) ?? new Map<PropertyKey, Call[]>();
      const same = byKey.get(call.key) ?? [];
      members.set(call.double, byKey.set(call.key, same));
      same.push(call);
    }
    const groups = [...members.values()].flatMap((byKey) => [...byKey.values()]);
    const wanted = new Set(groups.flatMap((same) => endsOf(same, KEPT_AT_EACH_END)));
    const kept = endsOf(
      this.calls.filter((call) => wanted.has(call)),
      CAPACITY / 4,
    );
    this.dropped += countOf(this.calls) - countOf(kept);
    this.calls = kept;
  }
}

export function countOf(calls: readonly Call[]): number {
  return calls.reduce((sum, { count }) => sum + count, 0);
}

/** `gateway.charge({ cents: 1 })`, `server.port` or `server.port = 80`. */
export function printCall({ double, kind, key, args }: Call): string {
  const list = args.map((arg) => (arg instanceof Printed ? arg.text : printValue(arg, 120))).join(', ');
  if (key === CONSTRUCT) return `new ${double.name}(${list})`;
  const member = double.name + printMember(key);
  if (kind === 'call') return `${member}(${list})`;
  return kind === 'get' ? member : `${member} = ${list}`;
}

function frozen(args: readonly unknown[]): readonly unknown[] {
  if (args.length > MAX_ARGUMENTS) return [...frozen(args.slice(0, MAX_ARGUMENTS)), new Printed('…')];
  for (let index = 0; index < args.length; index++) if (isObject(args[index])) return printed(args);
  return args;
}

function printed(args: readonly unknown[]): unknown[] {
  return args.map((arg) => (isObject(arg) ? new Printed(unobserved(() => printValue(arg, 120))) : arg));
}

function repeats(last: Call, args: readonly unknown[], misses: Miss[] | undefined): boolean {
  if (last.args.length !== args.length || last.misses?.[0]?.differences[0] !== misses?.[0]?.differences[0])
    return false;
  for (let index = 0; index < args.length; index++) if (!isSame(last.args[index], args[index])) return false;
  return true;
}

function isSame(arg: unknown, other: unknown): boolean {
  return arg === other || (arg instanceof Printed && other instanceof Printed && arg.text === other.text);
}

function endsOf(calls: Call[], each: number): Call[] {
  return calls.length > 2 * each ? [...calls.slice(0, each), ...calls.slice(-each)] : calls;
}
