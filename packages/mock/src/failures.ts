import { printValue } from '@specbean/conditions';
import { distance } from 'fastest-levenshtein';
import { countOf, printCall, type Call, type CallLog } from './call-log.js';
import { InteractionError } from './errors.js';
import type { Interaction } from './interaction.js';

const MAX_LISTED = 8;

interface Entry {
  readonly text: string;
  readonly count: number;
  readonly details?: string[];
}

/** `since` is the epoch from which calls are of interest. */
export function tooFewCalls(unmet: Interaction[], log: CallLog, since: number): InteractionError {
  const sections = unmet.slice(0, MAX_LISTED).map((interaction) => {
    const others = log.calls.filter((call) => call.epoch >= since && isCandidate(call, interaction));
    const ranked = others
      .map((call) => ({ call, remoteness: remoteness(call, interaction) }))
      .sort((one, other) => one.remoteness - other.remoteness)
      .map(({ call }) => ({ ...entryOf(call), details: explain(call, interaction) }));
    const listing =
      ranked.length > 0 ? `Unmatched calls, nearest first:\n\n${list(ranked, log.dropped)}` : 'Unmatched calls: none';
    return `Too few calls for:\n\n${heading(interaction)}\n\n${listing}`;
  });
  if (unmet.length > MAX_LISTED)
    sections.push(`… and too few calls for ${unmet.length - MAX_LISTED} more interactions`);
  return new InteractionError('TooFewCallsError', sections.join('\n\n'), unmet[0]?.site);
}

export function tooManyCalls(interaction: Interaction, trigger: Call, log: CallLog): InteractionError {
  const matching = log.calls.filter((call) => call.takenBy === interaction).reverse();
  const triggerText = printCall(trigger);
  const entries = matching
    .map(entryOf)
    .map((entry) =>
      entry.text === triggerText ? { ...entry, text: `${entry.text}   <-- this call was one too many` } : entry,
    );
  const listing = list(entries, interaction.count - countOf(matching));
  const message = `Too many calls for:\n\n${heading(interaction)}\n\nMatching calls, latest first:\n\n${listing}`;
  return new InteractionError('TooManyCallsError', message);
}

export function declaredTooLate(limit: Interaction, earlier: Call[]): InteractionError {
  const message = [
    'Too many calls for:',
    heading(limit),
    'It counts only later calls, and these were made before it:',
    list(earlier.map(entryOf), 0),
    'Declare it before the action. If those calls only prepare the test, expect them with calls(), or make them in a beforeEach.',
  ];
  return new InteractionError('TooManyCallsError', message.join('\n\n'), limit.site);
}

/** `ahead` is an interaction of a later `then:` block that has already been called. */
export function wrongOrder(
  interaction: Interaction,
  ahead: Interaction,
  trigger: Call,
  log: CallLog,
): InteractionError {
  const before = log.calls.filter((call) => call !== trigger && call.takenBy && call.epoch >= interaction.epoch);
  const message = [
    'Wrong order of calls for:',
    heading(interaction),
    `The call ${printCall(trigger)} came after one that a later then: block expects:`,
    heading(ahead),
    'Calls before it, latest first:',
    list(before.reverse().map(entryOf), 0),
  ];
  return new InteractionError('WrongOrderError', message.join('\n\n'));
}

/** The user's own code in an interaction failed, or the interaction asks for what cannot be done. */
export function unusable(interaction: Interaction, problem: string, cause?: unknown): InteractionError {
  const error = new InteractionError(
    'InvalidInteractionError',
    `${String(interaction)}${interaction.place} ${problem}`,
  );
  return cause === undefined ? error : Object.assign(error, { cause });
}

export function hiddenStubNote(interaction: Interaction, stub: Interaction): string {
  return (
    `${String(interaction)}${interaction.place} took a call that ${String(stub)} would have answered. ` +
    'An interaction in then: or in a plain test comes first, and this one has no response, so the default answer was given. ' +
    'Put the response on it, as in calls(1, mock).method().returns(value).'
  );
}

/** The app may have failed on the default answer to a call that just missed the interaction meant for it. */
export function nearMissNotes(log: CallLog): string[] {
  const missed = log.calls.flatMap((call) => (call.takenBy ? [] : (call.misses ?? [])));
  const waiting = new Set(missed.map(({ interaction }) => interaction).filter((each) => each.count < each.range.min));
  return waiting.size === 0 ? [] : [`This may be the cause. ${tooFewCalls([...waiting], log, 0).message}`];
}

function heading(interaction: Interaction): string {
  const { count, place } = interaction;
  return `  ${String(interaction)}   (${count} ${count === 1 ? 'call' : 'calls'})${place && `\n   ${place}`}`;
}

/** A call that another interaction took is of interest only if this one might have been meant. */
function isCandidate(call: Call, interaction: Interaction): boolean {
  if (call.takenBy === interaction) return false;
  if (isOnMember(call, interaction)) return true;
  return !call.takenBy?.isRequired && call.double.kind !== 'stub';
}

function isOnMember(call: Call, interaction: Interaction): boolean {
  return interaction.takesMock(call.double) && interaction.takesMember(call.key, call.kind);
}

function differencesOf(call: Call, interaction: Interaction): string[] | undefined {
  return call.misses?.find((miss) => miss.interaction === interaction)?.differences;
}

/** The member counts for more than the mock, the mock for more than the arguments, and those for more than spelling. */
function remoteness(call: Call, interaction: Interaction): number {
  const wanted = String(interaction.key ?? '') + (interaction.args?.map(printArgument).join(', ') ?? '');
  const made = printCall(call).slice(call.double.name.length);
  const spelling = distance(wanted, made) / (wanted.length + made.length + 1);
  return (
    (interaction.takesMember(call.key, call.kind) ? 0 : 1000) +
    (interaction.takesMock(call.double) ? 0 : 100) +
    (differencesOf(call, interaction)?.length ?? 0) +
    spelling
  );
}

function printArgument(arg: unknown): string {
  return printValue(arg, 120);
}

function explain(call: Call, interaction: Interaction): string[] {
  if (!interaction.takesMember(call.key, call.kind)) return [];
  if (!interaction.takesMock(call.double)) return ['on another mock'];
  if (call.epoch < interaction.epoch) return ['made before the interaction was declared: declare it first'];
  const differences = differencesOf(call, interaction);
  if (differences) return differences;
  return call.takenBy ? [`taken by ${String(call.takenBy)}${call.takenBy.place}, which is tried first`] : [];
}

function entryOf(call: Call): Entry {
  return { text: printCall(call), count: call.count };
}

/** Equal calls share a line. */
function list(entries: Entry[], notKept: number): string {
  const groups = new Map<string, number>();
  for (const { text, count, details = [] } of entries) {
    const lines = [text, ...details.map((detail) => detail.replace(/^(?=.)/gm, '      '))].join('\n');
    groups.set(lines, (groups.get(lines) ?? 0) + count);
  }
  const all = [...groups];
  const lines = all.slice(0, MAX_LISTED).map(([text, count]) => `  ${count} × ${text}`);
  const more = all.slice(MAX_LISTED).reduce((sum, [, count]) => sum + count, notKept);
  return [...lines, ...(more > 0 ? [`  … and ${more} more`] : [])].join('\n');
}
