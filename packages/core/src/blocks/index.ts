export const blockRuntime = {};

export function refuseUntransformed(_method: unknown): string | undefined {
  return undefined;
}
