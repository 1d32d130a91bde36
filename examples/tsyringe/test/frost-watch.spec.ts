import { Autowired, Context, Spec, SpecBean, SpecSpy, _, calls, on } from 'specbean';
import { tsyringe } from 'specbean/tsyringe';
import { Forecasts } from '../src/forecasts.js';
import { FrostWatch } from '../src/frost-watch.js';
import { Heater } from '../src/heater.js';

@Spec
@Context(tsyringe())
export class FrostWatchSpec {
  @SpecBean forecasts!: Forecasts;
  @SpecSpy heater!: Heater;
  @Autowired watch!: FrostWatch;

  async 'leaves the heater off on a mild night'() {
    given: on(this.forecasts).lowAt('Ghent').resolves(9);

    when: await this.watch.prepare('Ghent');

    then: calls(1, this.heater).turn('off');
    !this.heater.isOn;
  }

  async 'heats when there is no forecast'() {
    given: on(this.forecasts).lowAt(_).rejects(new Error('timed out'));

    when: await this.watch.prepare('Ghent');

    then: this.heater.isOn;
  }
}
