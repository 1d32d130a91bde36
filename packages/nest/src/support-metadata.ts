// The metadata of @nestjs/common's decorators that the adapter reads. A key that has changed would read as a class that
// asks for nothing, or has no guard.
import { checkMembers, exactly, peerLibrary } from '@specbean/beans';
import { DECORATOR_KEYS, ROUTE_ARGUMENTS } from './enhancers.js';
import { NEST, metadata } from './internals.js';

const COMMON = peerLibrary('@nestjs/common', NEST.supported);

export function checkMetadata(common: typeof import('@nestjs/common')): void {
  const { Body, Inject, Optional, UseFilters, UseGuards, UseInterceptors, UsePipes, forwardRef } = common;
  class Probe {}
  const enhancer = { canActivate() {}, intercept() {}, transform() {}, catch() {} } as never;
  const check = (key: string, value: unknown, members: Parameters<typeof checkMembers>[3]): void => {
    checkMembers(COMMON, 'metadata', { [key]: value }, { [key]: Boolean });
    checkMembers(COMMON, `metadata.${key}`, value, members);
  };
  const first = (key: string): unknown => metadata<unknown[]>(key, Probe)?.[0];

  for (const decorator of [Inject('parameter'), Optional()]) decorator(Probe, undefined as never, 0);
  check('self:paramtypes', first('self:paramtypes'), { index: exactly(0), param: exactly('parameter') });
  check('optional:paramtypes', metadata('optional:paramtypes', Probe), { 0: exactly(0) });

  for (const decorator of [Inject('property'), Optional()]) decorator(Probe.prototype, 'field');
  check('self:properties_metadata', first('self:properties_metadata'), {
    key: exactly('field'),
    type: exactly('property'),
  });
  check('optional:properties_metadata', metadata('optional:properties_metadata', Probe), { 0: exactly('field') });
  checkMembers(
    COMMON,
    'ForwardReference',
    forwardRef(() => Probe),
    { forwardRef: 'function' },
  );

  for (const use of [UseGuards, UseInterceptors, UsePipes, UseFilters]) use(enhancer)(Probe);
  for (const key of DECORATOR_KEYS) check(key, metadata(key, Probe), { 0: exactly(enhancer) });

  Body(enhancer)(Probe.prototype, 'route', 0);
  const [argument] = Object.values(metadata<object>(ROUTE_ARGUMENTS, Probe, 'route') ?? {}) as unknown[];
  check(ROUTE_ARGUMENTS, argument, { pipes: (pipes) => Array.isArray(pipes) && pipes.includes(enhancer) });
}
