// Where a declared interaction goes: to the running iteration, or with the detached double that is being made.
import { types } from 'node:util';
import { sessionOf } from './attachment.js';
import type { Double } from './double.js';
import type { Interaction } from './interaction.js';
import { activeSession } from './session.js';

/** The doubles whose creation callbacks are running, innermost last. */
const creating: Double[] = [];

/** Runs the callback that declares a double's interactions at its creation. */
export function declareAtCreation(double: Double, declare: (mock: never) => unknown): void {
  creating.push(double);
  try {
    const result = declare(double.object as never);
    if (!types.isPromise(result)) return;
    result.catch(() => {});
    throw new TypeError(`The callback that declares the interactions of ${double.label} cannot be async.`);
  } finally {
    creating.pop();
  }
}

/** The detached double whose creation is under way. What is made or declared meanwhile goes with it. */
export function detachedInCreation(): Double | undefined {
  const double = creating.at(-1);
  return double?.detached ? double : undefined;
}

export function register(interaction: Interaction): Interaction {
  const { target } = interaction;
  const owner = detachedInCreation();
  if (owner && (!target || (target.detached && !target.liveSession))) {
    (owner.templates ??= []).push(interaction);
    return interaction;
  }
  const session = target ? sessionOf(target) : activeSession();
  if (!session) throw new Error(whyNotDeclarable(target));
  session.declare(interaction, creating.length > 0);
  return interaction;
}

function whyNotDeclarable(target: Double | undefined): string {
  if (target && !target.detached) {
    return (
      `${target.label} belongs to an iteration that has ended. ` +
      'Make a new one for each iteration, or keep it in a @Shared field.'
    );
  }
  if (target && activeSession()) {
    return `${target.label} is not attached to this iteration. Call attach() on it, or keep it in an @AutoAttach field.`;
  }
  return (
    `An interaction${target ? ` on ${target.label}` : ''} was declared outside an iteration. Declare it in setup() or ` +
    'a feature, or where the mock is made: Mock(Class, (mock) => on(mock).method().returns(value)). ' +
    'A plain test is an iteration where its block calls useContext() or useMocks().'
  );
}
