import 'reflect-metadata';
import { singleton } from 'tsyringe';

@singleton()
export class Forecasts {
  /** Tonight's lowest temperature, in degrees Celsius. */
  async lowAt(town: string): Promise<number> {
    const response = await fetch(`${process.env.FORECAST_URL}/low?town=${encodeURIComponent(town)}`);
    if (!response.ok) throw new Error(`The forecast service answered ${response.status}.`);
    return Number(await response.text());
  }
}
