// Upper limits that the order of matching would keep from ever failing.
import { REST, _, isEqual, isMatcher, isObject } from '@specbean/conditions';
import { countOf, type Call } from './call-log.js';
import type { Interaction } from './interaction.js';

/** Whether the stub takes every call that `forbidding` is about, however many there are. */
export function covers(stub: Interaction, forbidding: Interaction): boolean {
  const isOnMember = stub.key !== undefined && stub.key === forbidding.key && stub.target === forbidding.target;
  if (!isOnMember || stub.range.max < Infinity || forbidding.range.max > 0 || forbidding.isRetired) return false;
  const [taken, forbidden = [REST]] = [stub.args, forbidding.args];
  if (!taken) return true;
  const isOpen = taken.at(-1) === REST;
  if (!isOpen && taken.length !== forbidden.length) return false;
  return taken.slice(0, isOpen ? -1 : undefined).every((arg, index) => {
    const other = forbidden[index];
    return other !== REST && (arg === _ || (!isMatcher(other) && isEqual(other, arg)));
  });
}

/** The calls from `since` on that would have exceeded the limit, had it been declared before them. */
export function callsBefore(limit: Interaction, calls: readonly Call[], since: number): Call[] {
  if (limit.range.min > 0 || limit.range.max === Infinity) return [];
  const isExplained = ({ takenBy }: Call): boolean => !!takenBy && (takenBy.isRequired || takenBy.key !== limit.key);
  const earlier = calls.filter(
    (call) => call.epoch >= since && call.epoch < limit.epoch && !isExplained(call) && mayTake(limit, call),
  );
  return countOf(earlier) + limit.count > limit.range.max ? earlier : [];
}

/** The log has objects only in print, so any of those may have matched. */
function mayTake(limit: Interaction, { double, key, kind, args }: Call): boolean {
  if (!limit.takesMock(double) || !limit.takesMember(key, kind)) return false;
  return (limit.args ?? []).every((arg, index) => arg === REST || isObject(args[index]) || isEqual(args[index], arg));
}
