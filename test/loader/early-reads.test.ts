import assert from 'node:assert/strict';
import { inProject, tsconfig } from './project.js';

const SPEC = `
import 'reflect-metadata';
import { Autowired, Context, Feature, Spec, SpecBean, calls } from 'specbean';
import { tsyringe } from 'specbean/tsyringe';
import { container } from 'tsyringe';
class Gateway { charge() {} }
container.registerInstance(Gateway, new Gateway());
@Spec @Context(tsyringe()) class BareSpec {
  @SpecBean(Gateway) gateway!: Gateway
  subject = [this.gateway];
  @Feature works() { calls(1, this.gateway).charge(); this.subject[0].charge(); }
}
@Spec @Context(tsyringe()) class WiredSpec {
  @Autowired(Gateway) gateway!: Gateway; subject = [this.gateway];
  @Feature works() {}
}`;

describe("reading a bean's field in an initialiser", () => {
  for (const experimentalDecorators of [true, false]) {
    for (const useDefineForClassFields of [true, false]) {
      const options = { experimentalDecorators, emitDecoratorMetadata: false, useDefineForClassFields };
      it(`works or fails alike with ${JSON.stringify({ experimentalDecorators, useDefineForClassFields })}`, () => {
        const files = { 'tsconfig.json': tsconfig(options), 'a.spec.ts': SPEC };
        const { output } = inProject(files, ({ mocha }) => mocha('a.spec.ts'));
        assert.deepEqual(output.match(/\d passing|\w*Error: .*/g), [
          '1 passing',
          'SpecError: WiredSpec.gateway: an initialiser reads this @Autowired field, which is filled after the initialisers have run. Read it in setup().',
        ]);
      });
    }
  }
});
