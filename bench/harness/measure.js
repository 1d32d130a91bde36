import { inspect, isDeepStrictEqual } from 'node:util';

/**
 * Runs the sides in turn, round after round, and gives each side's medians under its name. The order rotates, so that
 * neither a drift of the machine nor what ran just before favours a side.
 *
 * @param sides for each name, a function that gives a sample: `{ time, work }`, and perhaps `cpu` and `memory`.
 * @param work what every sample must have done. Any other work ends the benchmark.
 * @param warmUps rounds that only fill the caches.
 */
export async function measure(sides, { work, rounds, warmUps = 1 }) {
  const names = Object.keys(sides);
  const samples = new Map(names.map((name) => [name, []]));
  for (let round = 0; round < warmUps + rounds; round++) {
    for (const turn of names.keys()) {
      const name = names[(round + turn) % names.length];
      const sample = await sides[name]();
      if (!isDeepStrictEqual(sample.work, work)) {
        throw new Error(`${name} did other work than it should: ${inspect(sample.work)}, not ${inspect(work)}.`);
      }
      if (round >= warmUps) samples.get(name).push(sample);
    }
  }
  return Object.fromEntries([...samples].map(([name, taken]) => [name, summarise(name, taken)]));
}

/** The median of the rounds' ratios of two sides' times. A change in the machine's speed between rounds cancels out. */
export function ratioOf(one, other) {
  return median(one.times.map((time, round) => time / other.times[round]).sort((a, b) => a - b));
}

function summarise(name, samples) {
  const sorted = (key) => samples.flatMap((sample) => sample[key] ?? []).sort((a, b) => a - b);
  const times = sorted('time');
  return {
    name,
    rounds: samples.length,
    times: samples.map(({ time }) => time),
    time: median(times),
    fastest: times[0],
    slowest: times.at(-1),
    cpu: median(sorted('cpu')),
    memory: median(sorted('memory')),
  };
}

function median(sorted) {
  const middle = (sorted.length - 1) / 2;
  return sorted.length > 0 ? (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2 : undefined;
}
