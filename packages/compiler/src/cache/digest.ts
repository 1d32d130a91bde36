import { hash } from 'node:crypto';

export const DIGEST_LENGTH = 22;

/** A short name for the text, which no other text has. */
export function digestOf(text: string | Buffer): string {
  return hash('sha256', text).slice(0, DIGEST_LENGTH);
}
