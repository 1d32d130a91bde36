/** The value of one of Node's own options, as in `--test-timeout=50` or `--test-timeout 50`. */
export function optionOf(name: string): string | undefined {
  const args = [...(process.env.NODE_OPTIONS?.split(/\s+/) ?? []), ...process.execArgv];
  const index = args.findLastIndex((arg) => arg === name || arg.startsWith(`${name}=`));
  return index < 0 ? undefined : args[index] === name ? args[index + 1] : args[index]?.slice(name.length + 1);
}
