import type { Output } from './transformer.js';

const NEST = /[\\/]@nestjs[\\/]common[\\/]index\.js$/;
const IS_IMPORTED = 'globalThis[Symbol.for("specbean.isNestImported")]';
const MESSAGE =
  'Jest has loaded Nest 12 twice: as an ES module for your app, and as CommonJS for specbean. ' +
  'Run jest without --experimental-vm-modules, or use jest 30 on Node 24.9 or later.';

/** With two copies of Nest an app would boot, but know neither its own `Reflector` nor its `HttpException`. */
export function refusingSecondNest(file: string, output: Output, isModule: boolean): Output {
  if (!NEST.test(file)) return output;
  const check = isModule
    ? `${IS_IMPORTED} = true;`
    : `if (${IS_IMPORTED}) throw new Error(${JSON.stringify(MESSAGE)});`;
  return { ...output, code: `${output.code}\n${check}` };
}
