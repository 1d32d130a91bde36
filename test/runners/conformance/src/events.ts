import { appendFileSync } from 'node:fs';

/** Leaves a line for the test that started the runner. */
export function note(event: string): void {
  appendFileSync('events.log', `${event}\n`);
}
