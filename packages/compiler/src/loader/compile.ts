import { wallClock } from '../cache/clock.js';
import { type Format, formatOf, refreshFormats } from '../project/format.js';
import { projectOf, refreshProjects } from '../project/project.js';
import { readText } from '../project/files.js';
import { Compilation } from './compilation.js';

/** Files are loaded in bursts. In a longer pause than this, in milliseconds, someone may have edited one. */
const PAUSE = 100;

const compilations = new Map<string, Compilation>();
const served = new Set<string>();
let servedAt = Infinity;

/** Gives the JavaScript of a file, with its source map inline. */
export function compile(file: string, format: Format): string {
  noticeEdits(file);
  served.add(file);
  return peek(file, format);
}

/** As `compile`, for a file that is about to be loaded: so that is not taken for a watch mode's next run. */
export function peek(file: string, format: Format): string {
  const project = projectOf(file);
  const key = `${format} ${project.path ?? project.folder}`;
  let compilation = compilations.get(key);
  if (!compilation) compilations.set(key, (compilation = new Compilation(key, project, format)));
  try {
    return compilation.codeOf(file, readText(file));
  } finally {
    servedAt = wallClock();
  }
}

/** As `formatOf`, also when a watch mode has come round after an edit of what that depends on. */
export function currentFormatOf(file: string): Format {
  noticeEdits(file);
  return formatOf(file);
}

/** A file that is asked for again is the sign of a watch mode's next run, and so is a pause. */
function noticeEdits(file: string): void {
  if (!served.has(file) && wallClock() - servedAt < PAUSE) return;
  served.clear();
  refreshFormats();
  const hasNewOptions = refreshProjects();
  for (const compilation of compilations.values()) {
    if (hasNewOptions || compilation.isStale()) compilation.reset();
  }
  if (hasNewOptions) compilations.clear();
  servedAt = wallClock();
}
