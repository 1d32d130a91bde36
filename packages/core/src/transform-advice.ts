let advice = 'run with --require specbean/register';

/** @param clause how the runner in use gets the transform, as the end of a sentence. */
export function useTransformAdvice(clause: string): void {
  advice = clause;
}

export function transformAdvice({ startsSentence = false } = {}): string {
  return startsSentence ? advice.charAt(0).toUpperCase() + advice.slice(1) : advice;
}
