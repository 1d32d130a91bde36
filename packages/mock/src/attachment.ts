import { printValue } from '@specbean/conditions';
import { doubleOf, noteLatest, type Double } from './double.js';
import type { Interaction } from './interaction.js';
import { activeSession, release, type MockSession } from './session.js';

/** Puts a detached mock into the running iteration, until that ends. What was declared at its creation holds afresh. */
export function attach(mock: unknown): void {
  const double = requireDouble(mock, 'attach');
  const session = activeSession();
  if (!session) {
    throw new Error(
      `${double.label} cannot be attached, since no iteration is running. Attach it in setup() or a feature.`,
    );
  }
  if (double.session === session) return;
  if (!double.detached) {
    throw new Error(
      `${double.label} belongs to the iteration that made it, and cannot be attached to another. ` +
        'Make it with detached.Mock, detached.Stub or detached.Spy.',
    );
  }
  attachTo(session, double);
}

/** Takes a detached mock out of its iteration: it gives default answers and records nothing. */
export function detach(mock: unknown): void {
  const double = requireDouble(mock, 'detach');
  if (!double.detached) {
    throw new Error(
      `${double.label} belongs to the iteration that made it, and cannot be detached. ` +
        'Make it with detached.Mock, detached.Stub or detached.Spy.',
    );
  }
  double.attachesItself = false;
  for (const each of familyOf(double)) leave(each);
}

/** The session that takes the double's calls and interactions now. */
export function sessionOf(double: Double): MockSession | undefined {
  const session = double.liveSession ?? (double.attachesItself ? activeSession() : undefined);
  if (session && session !== double.session) attachTo(session, double);
  return session;
}

/** Makes the double the session's, and puts it into the real objects that it is for. */
export function join(session: MockSession, double: Double): void {
  double.uninstall = double.installation?.install();
  double.session = session;
  if (!double.installation) noteLatest(double);
  if (double.detached || double.uninstall) session.enlist(double);
  if (double.uninstall) for (const key of session.keysOnAnyMock()) double.installation?.coverOwn?.(key);
}

/** Lets the double know of a member that an interaction names. */
export function announce(interaction: Interaction): void {
  const { target, key, kind } = interaction;
  // A spy sees a data field only once that is named, and an interaction on any mock names it for all that have it.
  if (!target && key !== undefined)
    for (const each of activeSession()?.installed() ?? []) each.installation?.coverOwn?.(key);
  if (!target?.liveSession || key === undefined) return;
  target.installation?.cover(key, kind === 'call');
  target.onNamed?.(key);
  const { declared } = target.remember();
  if (declared.get(key) === 'method') return;
  if (kind) declared.set(key, kind === 'call' ? 'method' : 'property');
  else if (!declared.has(key)) declared.set(key, interaction);
}

function attachTo(session: MockSession, double: Double): void {
  const family = familyOf(double).filter((each) => each.session !== session);
  for (const each of family) {
    leave(each);
    join(session, each);
  }
  for (const template of family.flatMap((each) => each.templates ?? [])) {
    const interaction = template.copy();
    session.declare(interaction, true);
    announce(interaction);
  }
}

function leave(double: Double): void {
  double.liveSession?.retire(double);
  release(double);
}

function familyOf(double: Double): Double[] {
  return [double, ...(double.companions ?? []).flatMap(familyOf)];
}

function requireDouble(value: unknown, caller: string): Double {
  const double = doubleOf(value);
  if (!double) throw new TypeError(`${caller}() needs a mock, stub or spy, but got ${printValue(value)}.`);
  return double;
}
