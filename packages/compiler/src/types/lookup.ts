import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { AnyClass } from '@specbean/core';
import { isInstalled } from '../project/files.js';
import { type Project, projectOf } from '../project/project.js';
import { classOf, declares, definitionOf } from './definitions.js';
import { type Description, type Member, type MemberKey, type Place, type Route, fileOf } from './descriptions.js';
import { ProjectTypes } from './project-types.js';

interface InjectionPoint {
  readonly owner: Function;
  readonly member: number | string | symbol;
  readonly isList?: boolean;
}

interface Query {
  readonly member: PropertyKey | undefined;
  readonly type?: AnyClass | undefined;
  readonly createdAt?: Place | undefined;
  readonly refs?: readonly string[] | undefined;
  readonly injectedAt?: (() => readonly InjectionPoint[]) | undefined;
}

/** Tells the declared types of doubles' members, from the disk cache or else from TypeScript's checker. */
export const typeLookup = { members, classOf, declares };

/** For a runner with a module system of its own, which tells what a loaded file exports. */
export function typeLookupIn(exportsOf: (file: string) => unknown): typeof typeLookup {
  return { ...typeLookup, classOf: (declaration) => classOf(declaration, exportsOf) };
}

const projects = new Map<string | undefined, ProjectTypes>();
const OWN_FOLDER = dirname(fileURLToPath(import.meta.url));

/** The member as each source of the best clue declares it. A later clue counts if it knows what an earlier does not. */
function members(query: Query): readonly Member[] {
  const key = keyOf(query.member);
  let best: Member[] = [];
  for (const routes of cluesOf(query)) {
    const found = routes.flatMap((route) => typesOf(projectFor(route)).member(route, key) ?? []);
    if (found.length > 0 && !found.some(isVague)) return found;
    if (best.length === 0) best = found;
  }
  return best;
}

function* cluesOf({ member, type, createdAt, refs, injectedAt }: Query): Generator<Route[]> {
  const className = type?.name;
  if (refs) return yield refs.map((ref) => JSON.parse(ref) as Route);
  if (createdAt && dirname(createdAt.file) !== OWN_FOLDER) yield [{ by: 'call', at: createdAt, className }];
  // A class that a decorator or a mixin made may have no declaration, but what it inherits has.
  for (let each: unknown = type; typeof each === 'function' && each.prototype; each = Object.getPrototypeOf(each)) {
    const of = definitionOf(each);
    if (of) yield [{ by: 'class', of }];
    if (member === undefined || Object.hasOwn(each.prototype as object, member)) break;
  }
  yield (injectedAt?.() ?? []).flatMap(({ owner, member: at, isList = false }): Route[] => {
    const into = definitionOf(owner);
    return into ? [{ by: 'injection', into, at: typeof at === 'number' ? at : keyOf(at), isList, className }] : [];
  });
}

function keyOf(member: PropertyKey | undefined): MemberKey {
  if (member === undefined) return null;
  return typeof member === 'symbol' ? { symbol: member.description ?? '' } : String(member);
}

function isVague({ value, overloads }: Member): boolean {
  return (value ? [value] : overloads.map(({ returns }) => returns)).some(isUnknown);
}

function isUnknown(description: Description): boolean {
  return description.kind === 'promise' ? isUnknown(description.of) : description.kind === 'unknown';
}

/** A package's declarations are read with the options of the project that uses it. */
function projectFor(route: Route): Project {
  const file = fileOf(route);
  return projectOf(isInstalled(file) ? file.replace(/node_modules[\\/].*/, 'index.ts') : file);
}

function typesOf(project: Project): ProjectTypes {
  let types = projects.get(project.path);
  if (!types?.isCurrent(project)) {
    types?.close();
    projects.set(project.path, (types = new ProjectTypes(project)));
  }
  return types;
}
