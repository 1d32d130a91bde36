/** An error on its way to another process. */
export interface SentError {
  readonly name: string;
  readonly message: string;
  readonly stack: string | undefined;
  readonly cause?: SentError;
}

/** It also takes what a runner has serialised already. */
export function sendable(error: unknown, depth = 0): SentError {
  const { name = 'Error', message = String(error), stack, cause } = Object(error) as Partial<Error>;
  return { name, message, stack, ...(cause !== undefined && depth < 5 && { cause: sendable(cause, depth + 1) }) };
}

export function received({ name, message, stack, cause }: SentError): Error {
  const error = new Error(message, cause && { cause: received(cause) });
  return Object.defineProperties(error, { name: { value: name }, stack: { value: stack, writable: true } });
}
