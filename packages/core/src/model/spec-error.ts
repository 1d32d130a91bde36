/** A spec asks for something that cannot be done. The message names the spec, the place, the cause and the mend. */
export class SpecError extends Error {
  override name = 'SpecError';
}

/** A place in the user's source. Its stack is only formatted if an error needs it. */
export interface Site {
  readonly stack?: string;
}

export function captureSite(callee: (...args: never[]) => unknown): Site {
  const site = {};
  Error.captureStackTrace(site, callee);
  return site;
}

/** An error whose stack leads to the declaration at fault, and not into the engine. */
export function errorAt(site: Site | undefined, message: string, options?: ErrorOptions): SpecError {
  const error = new SpecError(message, options);
  const frame = site?.stack?.split('\n').find((line) => /^\s+at /.test(line) && !isDecoratorPlumbing(line));
  if (frame) error.stack = `${error.name}: ${message}\n${frame}`;
  return error;
}

function isDecoratorPlumbing(frame: string): boolean {
  return /reflect-metadata|tslib|\b_*(decorate|esDecorate|ts_decorate|runInitializers)\b/.test(frame);
}
