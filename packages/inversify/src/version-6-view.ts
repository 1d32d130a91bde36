// The bindings and requests of inversify 6, in the terms of the later versions.
import { WeakList, type AnyClass, type Built, type Token } from '@specbean/beans';
import type { Binding, Constraints, Deactivation } from './internals.js';
import type { Tag, Container, RealBinding, Request } from './version-6-shapes.js';

export const NAMED = 'named';
const NO_CUSTOM_TAGS = new Set<PropertyKey>(['inject', 'multi_inject', 'name', 'unmanaged', 'optional', NAMED]);
const TYPES: Record<string, string> = { Function: 'ConstantValue', Provider: 'Factory' };
export const views = new WeakMap<RealBinding, View>();
export const requests = new WeakMap<Constraints, Request>();
/** The source text of the function that `toService` binds. Nothing else tells an alias from a dynamic value. */
export const aliasSources = new Set<string>();

/** A real binding, in the terms of the later versions. It stands for the copies that `snapshot()` makes too. */
export class View implements Binding {
  copies: WeakList<RealBinding> | undefined;
  #constant: Built;

  constructor(public real: RealBinding) {
    this.#keepConstant();
  }

  get type(): string {
    return TYPES[this.real.type] ?? this.real.type;
  }

  get serviceIdentifier(): Token {
    return this.real.serviceIdentifier;
  }

  get scope(): string | undefined {
    return this.onlyPassesOn ? undefined : this.real.scope;
  }

  get implementationType(): AnyClass | undefined {
    return (this.real.type === 'Instance' && this.real.implementationType) || undefined;
  }

  get targetServiceIdentifier(): Token | undefined {
    const { dynamicValue } = this.real;
    if (!dynamicValue || !aliasSources.has(String(dynamicValue))) return undefined;
    return dynamicValue({ container: { get: (target: Token) => target } }) as Token;
  }

  /** An alias of the earliest versions keeps its target's instance, if singletons are the default. */
  get onlyPassesOn(): boolean {
    if (this.targetServiceIdentifier === undefined) return false;
    return this.real.scope !== 'Singleton' || !Object.getOwnPropertyDescriptor(this.real, 'cache')?.writable;
  }

  get value(): unknown {
    return this.#keepConstant()?.value;
  }

  get onDeactivation(): Deactivation | undefined {
    return this.real.onDeactivation ?? undefined;
  }

  isSatisfiedBy(asked: Parameters<Binding['isSatisfiedBy']>[0]): boolean {
    const request = requests.get(asked);
    if (request) return this.real.constraint(request);
    try {
      return this.real.constraint(requestFor(asked));
    } catch {
      // It looks at something that only a plan has.
      return asked.getAncestor() ?? false;
    }
  }

  /** A constant waits in the cache, where its activation overwrites it. */
  #keepConstant(): Built {
    return this.type === 'ConstantValue' ? (this.#constant ??= { value: this.real.cache }) : undefined;
  }
}

export function ownBindings(container: Container, token: unknown): Binding[] {
  return (container._bindingDictionary._map.get(token) ?? []).map((real) => Object.assign(viewOf(real), { real }));
}

function viewOf(real: RealBinding): View {
  const view = views.get(real) ?? new View(real);
  views.set(real, view);
  return view;
}

export function constraintsIn(metadata: Tag[]): Constraints {
  const custom = metadata.filter(({ key }) => !NO_CUSTOM_TAGS.has(key));
  return {
    name: metadata.find(({ key }) => key === NAMED)?.value as PropertyKey | undefined,
    tags: new Map(custom.map(({ key, value }) => [key, value])),
  };
}

/** As much of a request as names and tags decide. */
function requestFor(asked: Parameters<Binding['isSatisfiedBy']>[0]): Request {
  const custom = [...asked.tags].map(([key, value]) => ({ key, value }));
  const named = asked.name === undefined ? null : { key: NAMED, value: asked.name };
  const metadata = named ? [named, ...custom] : custom;
  const { serviceIdentifier } = asked;
  const request = {
    serviceIdentifier,
    get parentRequest(): null {
      return asked.getAncestor() ?? null;
    },
    target: {
      serviceIdentifier,
      metadata,
      isNamed: () => named !== null,
      isTagged: () => custom.length > 0,
      getNamedTag: () => named,
      getCustomTags: () => custom,
      hasTag: (key: PropertyKey) => metadata.some((tag) => tag.key === key),
      matchesNamedTag: (name: PropertyKey) => name === asked.name,
      matchesTag: (key: PropertyKey) => (value: unknown) =>
        metadata.some((tag) => tag.key === key && tag.value === value),
    },
  };
  return request;
}
