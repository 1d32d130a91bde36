import 'reflect-metadata';
import { singleton } from 'tsyringe';

@singleton()
export class Heater {
  #isOn = false;

  get isOn(): boolean {
    return this.#isOn;
  }

  turn(state: 'on' | 'off'): void {
    this.#isOn = state === 'on';
  }
}
