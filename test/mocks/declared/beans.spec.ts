import 'reflect-metadata';
import assert from 'node:assert/strict';
import { Inject, Injectable } from '@nestjs/common';
import * as inv from 'inversify';
import { Autowired, Context, Feature, Spec, SpecBean, StubBeans, isMock } from 'specbean';
import { inversify } from 'specbean/inversify';
import { nest } from 'specbean/nest';
import { tsyringe } from 'specbean/tsyringe';
import * as tsy from 'tsyringe';
import { Box, Names, type Kinds, type Repo, type User } from './shop.js';

const KINDS = Symbol('kinds');
const TOKENS = ['repo', KINDS, Names, Box, 'disputed'];

const asks =
  (token): ParameterDecorator =>
  (target, key, index) => {
    for (const inject of [Inject, inv.inject, tsy.inject]) inject(token)(target, key, index);
  };

@Injectable()
@inv.injectable()
@tsy.injectable()
class Shop {
  constructor(
    @asks('repo') readonly repo: Repo<User>,
    @asks(KINDS) readonly kinds: Kinds,
    @asks(Names) readonly names: Names,
    @asks(Box) readonly box: Box<number>,
    @asks('disputed') readonly one: { get(): string; own(): number },
    @asks('disputed') readonly other: { get(): number },
  ) {}
}

function inversifyOf(...types) {
  const container = new inv.Container();
  for (const type of types) container.bind(type).toSelf().inSingletonScope();
  return container;
}

const CONTEXTS = {
  nest: (options) => nest({ providers: [Shop] }, options),
  inversify: (options) => inversify(() => inversifyOf(Shop), options),
  tsyringe: (options) => tsyringe(() => tsy.container.createChildContainer(), options),
};

abstract class Typed {
  @Autowired shop!: Shop;

  @Feature async 'answers by the class, or by what the consumer declares'() {
    const { repo, kinds, names, box, one } = this.shop;
    assert.deepEqual([await repo.findAll(), repo.first().age, kinds.flag(), kinds.enabled], [[], 0, false, false]);
    assert.deepEqual([await names.read(), box.take(), one.own(), isMock(one.get())], ['', 0, 0, true]);
  }
}

for (const [name, context] of Object.entries(CONTEXTS)) {
  describe(name, () => {
    for (const swap of ['boot', 'live']) {
      @Spec
      @Context(context({ swap }))
      @StubBeans(...TOKENS)
      class StubBeansSpec extends Typed {}
    }

    @Spec
    @Context(context({ stubs: TOKENS }))
    class StubsSpec extends Typed {}

    @Spec
    @Context(context({ stubMissing: true }))
    class StubMissingSpec extends Typed {}

    @Spec
    @Context(context({ stubMissing: true }))
    class MockSpec {
      @SpecBean('repo') repo!: Repo<User>;
      @Autowired shop!: Shop;

      @Feature 'takes the type of a mock from its field'() {
        assert.ok(this.shop.repo.findAll() instanceof Promise);
      }
    }
  });
}

@Injectable()
class Page {
  @Inject('kinds') readonly kinds!: Kinds;
}

@Injectable()
class Outlet extends Shop {}

@Spec
@Context(
  nest(
    { providers: [Page, Outlet, { provide: 'size', inject: ['sizes'], useFactory: (kinds: Kinds) => kinds.size() }] },
    { stubMissing: true },
  ),
)
class NestSpec {
  @Autowired page!: Page;
  @Autowired outlet!: Outlet;
  @Autowired('size') size!: string;

  @Feature 'types a property, an inherited parameter, and that of a factory'() {
    assert.deepEqual([this.page.kinds.text(), this.outlet.kinds.flag(), this.size], ['', false, 's']);
  }
}

@inv.injectable()
class Host {
  @inv.inject('kinds') readonly kinds!: Kinds;
  constructor(@inv.multiInject('plugins') readonly plugins: Kinds[]) {}
}

@tsy.injectable()
class Hub {
  constructor(@tsy.injectAll('plugins') readonly plugins: Kinds[]) {}
}

@Spec
@Context(inversify(() => inversifyOf(Host)))
@StubBeans('kinds', 'plugins')
class InversifySpec {
  @Autowired host!: Host;

  @Feature 'types a property, and one of a list'() {
    assert.deepEqual([this.host.kinds.text(), this.host.plugins.map((each) => each.flag())], ['', [false]]);
  }
}

@Spec
@Context(CONTEXTS.tsyringe({ stubs: ['plugins'] }))
class TsyringeSpec {
  @Autowired hub!: Hub;

  @Feature 'types one of a list'() {
    assert.deepEqual(
      this.hub.plugins.map((each) => each.flag()),
      [false],
    );
  }
}
