import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { SpecError } from '../model/spec-error.js';

const ENDINGS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'];
const REFUSED_ENDINGS = ['json', 'yaml', 'yml', 'tsx'];

/** The file that `SPECBEAN_CONFIG` names, or else the nearest one from the working folder upwards. */
export function findConfigFile(): string | undefined {
  const named = process.env.SPECBEAN_CONFIG;
  if (named && existsSync(named)) return resolve(named);
  if (named) throw settingError(`SPECBEAN_CONFIG names ${named}, which does not exist. Correct it, or unset it.`);
  for (const folder of foldersUpFrom(process.cwd())) {
    const all = [...ENDINGS, ...REFUSED_ENDINGS].map((ending) => join(folder, `specbean.config.${ending}`));
    const [file, ...others] = all.filter((each) => existsSync(each));
    if (!file) continue;
    const rival = others.find((other) => other !== compiledName(file));
    if (rival) throw configError(file, `${basename(rival)} is there too, and only one can apply. Remove one.`);
    if (all.indexOf(file) < ENDINGS.length) return file;
    throw configError(file, 'this kind of file is not read. Write it as specbean.config.ts or specbean.config.js.');
  }
  return undefined;
}

/** Where nothing loads TypeScript, what tsc made of the file: that lies above the compiled specs. */
export function loadableFile(file: string, specFile: () => string | undefined): string {
  const { extensions } = createRequire(file);
  // The require of jest lists none, and compiles what it loads.
  if (compiledName(file) === file || '.ts' in extensions || !('.js' in extensions)) return file;
  const folders = [...foldersUpFrom(dirname(specFile() ?? file)), dirname(file)];
  const compiled = folders.map((folder) => join(folder, basename(compiledName(file)))).find((each) => existsSync(each));
  if (compiled) return compiled;
  if (Reflect.get(process.features, 'typescript')) return file;
  throw configError(
    file,
    'nothing here loads TypeScript, and no compiled copy of it lies above the specs. Have tsc compile it with them, ' +
      'name the compiled file in SPECBEAN_CONFIG, or run with --require specbean/register.',
  );
}

export function isEsModule(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  const manifests = foldersUpFrom(dirname(file)).map((folder) => join(folder, 'package.json'));
  const manifest = manifests.find((each) => existsSync(each));
  return manifest !== undefined && /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'));
}

export function configError(file: string, cause: string, options?: ErrorOptions): SpecError {
  return settingError(`${relative(process.cwd(), file)}: ${cause}`, options);
}

/** It has no frames, as no code is at fault. */
export function settingError(message: string, options?: ErrorOptions): SpecError {
  const error = new SpecError(message, options);
  error.stack = `${error.name}: ${error.message}`;
  return error;
}

function compiledName(file: string): string {
  return file.replace(/\.([cm]?)ts$/, '.$1js');
}

function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}
