const { RELIABILITY = 'short', RELIABILITY_SEED = '1', RELIABILITY_ONLY = '' } = process.env;
if (!['short', 'long'].includes(RELIABILITY)) throw new Error('RELIABILITY must be short or long.');
if (!/^\d+$/.test(RELIABILITY_SEED)) throw new Error('RELIABILITY_SEED must be a whole number.');

export const isLong = RELIABILITY === 'long';
export const seed = Number(RELIABILITY_SEED);
/** Part of a target's name, such as `inversify, live`. */
export const only = RELIABILITY_ONLY;
/** The differential run then counts wrong results by their kind, and fails only at its end. */
export const keepsGoing = Boolean(process.env.RELIABILITY_KEEP_GOING);
