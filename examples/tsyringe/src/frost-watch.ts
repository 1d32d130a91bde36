import 'reflect-metadata';
import { singleton } from 'tsyringe';
import { Forecasts } from './forecasts.js';
import { Heater } from './heater.js';

@singleton()
export class FrostWatch {
  constructor(
    private readonly forecasts: Forecasts,
    private readonly heater: Heater,
  ) {}

  /** Heats the greenhouse when frost is near, and when there is no forecast to say that it is not. */
  async prepare(town: string): Promise<void> {
    const low = await this.forecasts.lowAt(town).catch(() => -Infinity);
    this.heater.turn(low < 3 ? 'on' : 'off');
  }
}
