let depth = 0;

/**
 * Runs the engine's own work, such as printing or reading a source file, without it counting as calls. The user may
 * well be spying on `fs`, `process` or `URL`.
 */
export function unobserved<T>(work: () => T): T {
  depth++;
  try {
    return work();
  } finally {
    depth--;
  }
}

export function isUnobserved(): boolean {
  return depth > 0;
}
