// The objects of inversify 6, as far as the adapter uses them.
import type { AnyClass, Token } from '@specbean/beans';
import type { Deactivation } from './internals.js';

type Activation = (context: unknown, instance: unknown) => unknown;
export type Tag = { readonly key: PropertyKey; readonly value: unknown };
type Next = (args: { contextInterceptor(context: unknown): unknown }) => unknown;

export interface Lookup<T> {
  readonly _map: Map<unknown, T[]>;
}

export interface Container {
  readonly parent: Container | null;
  readonly options: { readonly autoBindInjectable?: boolean };
  readonly _activations: Lookup<Activation>;
  readonly _deactivations: Lookup<Deactivation>;
  readonly _metadataReader: {
    getConstructorMetadata(type: unknown): {
      compilerGeneratedMetadata: unknown[] | undefined;
      userGeneratedMetadata: Record<string, Tag[]>;
    };
    getPropertiesMetadata(type: unknown): Record<string | symbol, Tag[]>;
  };
  _bindingDictionary: Lookup<RealBinding>;
  _middleware: Next | null;
  _planAndResolve(): Next;
  _get(args: { serviceIdentifier: unknown }): unknown;
  bind(token: Token): { toService(target: Token): void };
  isBound(token: Token): boolean;
  isCurrentBound(token: Token): boolean;
  isBoundTagged(token: Token, key: PropertyKey, value: unknown): boolean;
  get(token: Token): unknown;
  getAsync(token: Token): Promise<unknown>;
  getAll(token: Token): unknown[];
  getAllAsync(token: Token): Promise<unknown[]>;
  getTagged(token: Token, key: PropertyKey, value: unknown): unknown;
  getTaggedAsync(token: Token, key: PropertyKey, value: unknown): Promise<unknown>;
  getAllTaggedAsync(token: Token, key: PropertyKey, value: unknown): Promise<unknown[]>;
}

export interface RealBinding {
  readonly type: string;
  readonly scope: string;
  readonly serviceIdentifier: Token;
  readonly implementationType: AnyClass | null;
  readonly dynamicValue: ((context: unknown) => unknown) | null;
  readonly onActivation: Activation | null;
  readonly onDeactivation: Deactivation | null;
  activated: boolean;
  cache: unknown;
  constraint(request: Request): boolean;
}

export interface Request {
  readonly target: { readonly metadata: Tag[] };
}
