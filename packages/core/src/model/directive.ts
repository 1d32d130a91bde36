import { declarationsAt, type Declaration, type DirectiveDefinition } from './declarations.js';
import type { AnyClass } from './nodes.js';
import { SpecError, captureSite } from './spec-error.js';

/** Works as a legacy and as a standard decorator. */
export interface Decorator {
  (target: object, key: string | symbol, descriptor?: PropertyDescriptor): void;
  (value: unknown, context: DecoratorContext): void;
  (target: AnyClass): void;
}

/** A decorator that takes `Args`, and may stand bare if it needs none. */
export type Directive<Args extends unknown[] = []> = [] extends Args
  ? { (value: unknown, context: DecoratorContext): void; (...args: Args): Decorator } & Decorator
  : (...args: Args) => Decorator;

type Use = Pick<Declaration, 'directive' | 'args' | 'site'>;

const classesByGuess = new WeakMap<object, AnyClass>();

/**
 * Makes a decorator for specs, features, fixtures or fields.
 *
 * @example
 * const Logged = defineDirective({
 *   visitFeature(feature, prefix: string = '>') {
 *     feature.intercept('iteration', async (invocation) => {
 *       console.log(prefix, feature.name);
 *       await invocation.proceed();
 *     });
 *   },
 * });
 */
export function defineDirective<Args extends unknown[] = []>(definition: DirectiveDefinition<Args>): Directive<Args> {
  const directive = definition as unknown as DirectiveDefinition<unknown[]>;
  checkDefinition(directive);
  function decorator(...args: unknown[]): unknown {
    const site = captureSite(decorator);
    if (isDecoratorCall(args)) return declare({ directive, args: [], site }, args);
    const withArgs = (...call: unknown[]): void => declare({ directive, args, site }, call);
    const [first] = args;
    return args.length === 1 && typeof first === 'function' && first.prototype
      ? guessBare({ directive, args: [], site }, first, withArgs)
      : withArgs;
  }
  return decorator as Directive<Args>;
}

/** The class itself, where a bare legacy decorator has put a guess in its place. */
export function unwrapClass(type: AnyClass): AnyClass {
  const inner = classesByGuess.get(type);
  return inner ? unwrapClass(inner) : type;
}

export function isStandardCall(args: unknown[]): args is [unknown, DecoratorContext] {
  const context = args[1] as Partial<DecoratorContext> | undefined;
  return args.length === 2 && typeof context?.kind === 'string' && typeof context.addInitializer === 'function';
}

/**
 * `Directive(SomeClass)` is a bare legacy decorator on that class, or a decorator given that class as its argument.
 * The result serves as either: it acts as the class, and calling it shows that it was the second.
 */
function guessBare(use: Use, type: AnyClass, withArgs: (...call: unknown[]) => void): unknown {
  const { decorators } = declarationsAt(type.prototype as object);
  const guess: Declaration = { ...use, target: 'class', member: '' };
  decorators.push(guess);
  const either = new Proxy(type, {
    apply(_type, _self, call: unknown[]): void {
      if (decorators.includes(guess)) decorators.splice(decorators.indexOf(guess), 1);
      withArgs(...call);
    },
  });
  classesByGuess.set(either, type);
  return either;
}

function isDecoratorCall(args: unknown[]): boolean {
  if (isStandardCall(args)) return true;
  const [target, key, descriptor] = args;
  if (args.length !== 3 || (typeof key !== 'string' && typeof key !== 'symbol') || !target) return false;
  const isOwner = typeof target === 'function' || Object.hasOwn(target, 'constructor');
  return isOwner && (descriptor === undefined || Object.hasOwn(Object(descriptor) as object, 'configurable'));
}

function declare(use: Use, call: unknown[]): void {
  if (isStandardCall(call)) return declareStandard(use, ...call);
  const [target, key, descriptor] = call as [object, string | symbol | undefined, PropertyDescriptor | undefined];
  const owner = typeof target === 'function' ? (target.prototype as object) : target;
  const kind = legacyTarget(target, key, descriptor);
  declarationsAt(owner).decorators.push({ ...use, target: kind, member: String(key ?? '') });
  declarationsAt(owner).onDecorator?.();
}

function legacyTarget(target: object, key: unknown, descriptor?: PropertyDescriptor): Declaration['target'] {
  if (key === undefined) return 'class';
  if (typeof target === 'function') return 'static member';
  if (typeof key === 'symbol') return 'symbol member';
  if (descriptor && ('get' in descriptor || 'set' in descriptor)) return 'accessor';
  return typeof descriptor?.value === 'function' ? 'method' : 'field';
}

function declareStandard(use: Use, value: unknown, context: DecoratorContext): void {
  const owner = context.kind === 'class' ? ((value as AnyClass).prototype as object) : context.metadata;
  if (!owner) {
    throw new SpecError(
      `The decorator on ${String(context.name)} got no metadata from the compiler. ` +
        'Use TypeScript 5.2 or later, or turn on experimentalDecorators.',
    );
  }
  const member = context.kind === 'class' ? '' : String(context.name);
  declarationsAt(owner).decorators.push({ ...use, target: standardTarget(context), member });
}

function standardTarget(context: DecoratorContext): Declaration['target'] {
  if (context.kind === 'class') return 'class';
  if (context.static) return 'static member';
  if (context.private) return 'private member';
  if (typeof context.name === 'symbol') return 'symbol member';
  return context.kind === 'method' || context.kind === 'field' ? context.kind : 'accessor';
}

function checkDefinition(directive: object): void {
  const visitors = ['visitSpec', 'visitFeature', 'visitFixture', 'visitField'];
  const stray = Object.keys(directive).find((key) => key.startsWith('visit') && !visitors.includes(key));
  if (stray || !visitors.some((visitor) => visitor in directive)) {
    const cause = stray ? `has no visitor '${stray}'` : 'got no visitor';
    throw new SpecError(`defineDirective ${cause}. Give it any of: ${visitors.join(', ')}.`);
  }
}
