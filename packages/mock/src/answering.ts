import { isObject, printValue, type AnyClass } from '@specbean/conditions';
import { sessionOf } from './attachment.js';
import { classMember, descriptorOf, isAsyncFunction } from './class-members.js';
import type { TypeDescription } from './declared-types.js';
import { CALL, CONSTRUCT, Double, doubleOf, mockCallOf } from './double.js';
import { emptyAnswer } from './empty-values.js';
import { unusable } from './failures.js';
import { printMember } from './interaction.js';
import { NoRealMember, createProxy } from './proxy.js';
import { handlerForStale, isDiverted, type Access } from './routing.js';
import { declaredType } from './type-choice.js';
import { isUnobserved } from './unobserved.js';

/** Answers the access as the double would, and records it. A spy's real behaviour is `access.real`. */
export function receive(double: object, access: Access): unknown {
  const state = doubleOf(double);
  if (!state) throw new TypeError(`Only a mock can receive a call, and ${printValue(double)} is none.`);
  const result = answer(state, access);
  if (access.kind === 'set' && access.self === state.object) state.keepWritten(access.key, access.args[0]);
  return result;
}

export function answer(double: Double, access: Access): unknown {
  if (isUnobserved()) return double.installation ? access.real(access.args) : defaultAnswer(double, access);
  const session = sessionOf(double);
  const stale = !session && double.wasAnswer && handlerForStale(double.label);
  if (stale) return stale(access);
  const interaction = session?.dispatch(double, access);
  const response = interaction?.response;
  if (!response) return defaultAnswer(double, access);
  try {
    const result = response(access, double);
    if (access.key !== CONSTRUCT || isObject(result)) return result;
    throw new NoRealMember(`new must give an object, and this response gave ${printValue(result)}.`);
  } catch (error) {
    if (!(error instanceof NoRealMember)) throw error;
    throw session!.fail(interaction, 'InvalidInteractionError', () =>
      unusable(interaction, `cannot answer: ${error.message}`),
    );
  }
}

function defaultAnswer(double: Double, access: Access): unknown {
  const { defaultResponse, kind, memory } = double;
  if (access.kind === 'get' && access.self === double.object && memory?.written?.has(access.key)) {
    return memory.written.get(access.key);
  }
  if (typeof defaultResponse === 'function' && access.kind !== 'set') return defaultResponse(mockCallOf(access));
  if (kind === 'spy' && (!defaultResponse || access.kind === 'set')) return access.real(access.args);
  if (kind === 'stub' || defaultResponse || access.key === CONSTRUCT) return stubAnswer(double, access);
  return access.kind === 'call' && isAsync(double, access) ? Promise.resolve() : undefined;
}

/** What a stub would answer. */
export function stubAnswer(double: Double, access: Access): unknown {
  if (access.kind === 'set') return undefined;
  if (access.key === CONSTRUCT) return newInstance(double);
  const stub = (description: TypeDescription, type: AnyClass | undefined, slot: string): unknown =>
    double.isDummy && description.kind === 'unknown'
      ? double.object
      : offspring(double, access, description, type, slot);
  return emptyAnswer(double, access, { self: access.self ?? double.object, stub });
}

/** What `new` gives when no constructor may run: a plain instance if a global double is there to answer for it. */
function newInstance(parent: Double): object {
  const type = parent.installation ? (parent.object as AnyClass<object>) : undefined;
  if (type && isDiverted(type.prototype)) return Object.create(type.prototype) as object;
  const child = new Double(parent.kind === 'mock' ? 'mock' : 'stub', type, `new ${parent.name}()`, false);
  child.session = parent.liveSession;
  return createProxy(child, answer);
}

function isAsync(double: Double, access: Access): boolean {
  const { key, self } = access;
  const member = classMember(double.type, key);
  if (member) return member.isAsync;
  // A real object that the double fronts shows its static methods and function fields too.
  const isReal = key !== CALL && isObject(self) && (self !== double.object || double.installation);
  const method: unknown = isReal && descriptorOf(self, key)?.value;
  return typeof method === 'function' ? isAsyncFunction(method) : declaredType(double, access)?.kind === 'promise';
}

/** The same member gives the same stub throughout an iteration, so that it can be stubbed in turn. */
function offspring(
  parent: Double,
  access: Access,
  description: TypeDescription,
  type: AnyClass | undefined,
  slot: string,
): object {
  const { refs, isCallable } = description.kind === 'object' ? description : { refs: undefined, isCallable: true };
  const path = `${printMember(access.key)}${access.kind === 'call' ? '()' : ''}${slot}`;
  const session = parent.liveSession;
  const known = session && (parent.remember().offspring ??= new Map<string, object>());
  const id = `${path} ${refs?.join() ?? ''}`;
  const existing = known?.get(id);
  if (existing) return existing;
  const child = new Double('stub', type, (parent.name + path).slice(-80), false);
  child.session = session;
  child.isDummy = description.kind === 'unknown';
  child.isCallable = isCallable !== false;
  child.subject = refs && { refs };
  const stub = createProxy(child, answer);
  known?.set(id, stub);
  return stub;
}
