import { nextTurn } from '../targets.js';
import { letTimePass } from './virtual-time.cjs';

export const TIME_LIMIT = 1000;

const trail: string[] = [];
// The global timers are the real ones.
const stall = setTimeout(() => {
  console.error(`The run is stuck, after:\n${trail.join('\n')}`);
  process.exit(1);
}, 30_000).unref();

function progress(step: string) {
  if (trail.push(step) > 20) trail.shift();
  stall.refresh();
}

/** Where a step belongs: a spec, one of its features, or one of that's rows. */
export interface Place {
  readonly spec: string;
  readonly feature?: number;
  readonly row?: number;
}

/** Injects faults, notes each, and wakes those that hang in the middle of later steps. */
export class Saboteur {
  readonly injected = [];
  woken = 0;
  #sleepers = [];

  /** Called at each point. `late` is what a hang does when it wakes. */
  at(point: string, place: Place, faults: any[], late: () => unknown = () => {}): Promise<unknown> {
    const fault = faults.find((each) => each?.point === point);
    const mark = `[${[place.spec, place.feature, place.row, point].join('/')}]`;
    progress(`${mark} ${fault?.kind ?? ''}`);
    if (!fault) return this.#wake();
    this.injected.push({ ...place, ...fault, mark });
    const error = new Error(`injected ${mark}`);
    switch (fault.kind) {
      case 'throw':
        throw error;
      case 'reject':
        return nextTurn().then(() => Promise.reject(error));
      case 'throw in a timer':
        setImmediate(() => {
          throw error;
        });
        return nextTurn().then(nextTurn);
      case 'unhandled rejection':
        void Promise.reject(error);
        return nextTurn().then(nextTurn);
      default:
        // A step's timer is set only once the event loop has turned.
        void nextTurn()
          .then(nextTurn)
          .then(() => letTimePass(TIME_LIMIT));
        return fault.kind === 'hang' ? new Promise(() => {}) : this.#sleep(fault.sleep, late);
    }
  }

  /** Once awake it does its worst, lets errors escape, and goes on with its step. */
  async #sleep(steps: number, late: () => unknown) {
    const done = await new Promise<() => void>((wake) => this.#sleepers.push({ steps, wake }));
    this.woken++;
    await late();
    void Promise.reject(new Error('a late rejection'));
    setImmediate(() => {
      throw new Error('a late throw');
    });
    setImmediate(() => setImmediate(done));
  }

  async #wake() {
    const due = this.#sleepers.filter((each) => --each.steps === 0);
    this.#sleepers = this.#sleepers.filter((each) => each.steps > 0);
    for (const { wake } of due) await new Promise((done) => wake(done));
  }
}
