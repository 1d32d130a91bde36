/** The value of one of Node's own options, as in `--test-timeout=50` or `--test-timeout 50`. */
export function optionOf(name: string): string | undefined {
  const args = [...(process.env.NODE_OPTIONS?.split(/\s+/) ?? []), ...process.execArgv];
  const index = args.findLastIndex((arg) => arg === name || arg.startsWith(`${name}=`));
  return index < 0 ? undefined : args[index] === name ? args[index + 1] : args[index]?.slice(name.length + 1);
}

/** The one file of this process, if `node --test` has started it for that. */
export function testFile(): string | undefined {
  return process.env.NODE_TEST_CONTEXT ? process.argv[1] : undefined;
}
