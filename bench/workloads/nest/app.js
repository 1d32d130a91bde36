// An app of 20 modules. Each has a controller in front of a chain of 10 providers, and imports the module before it.

export const MODULES = Array.from({ length: 20 }, (_, index) => index);
const LINKS = Array.from({ length: 10 }, (_, index) => index);

/** The provider at the end of a module's chain, which the tests of that module replace. */
export const gatewayOf = (module) => serviceOf(module, LINKS.length - 1);

/** What the other providers of a chain add to the gateway's answer. */
export const ADDED = LINKS.length - 1;

export function appFiles() {
  const names = MODULES.map((module) => `Module${module}`);
  return {
    ...Object.fromEntries(MODULES.map((module) => [`src/module${module}.ts`, moduleFile(module)])),
    'src/app.module.ts': `import { Module } from '@nestjs/common';
${MODULES.map((module) => `import { Module${module} } from './module${module}.js';`).join('\n')}

@Module({ imports: [${names.join(', ')}] })
export class AppModule {}
`,
  };
}

function moduleFile(module) {
  const first = serviceOf(module, 0);
  const neighbour = module > 0 ? serviceOf(module - 1, 0) : undefined;
  return `import { Controller, Get, Injectable, Module, Param } from '@nestjs/common';
${neighbour ? `import { Module${module - 1}, ${neighbour} } from './module${module - 1}.js';\n` : ''}
${LINKS.toReversed()
  .map((link) => serviceClass(module, link, link === 0 ? neighbour : undefined))
  .join('\n\n')}

@Controller('module${module}')
class Controller${module} {
  constructor(private readonly service: ${first}) {}

  @Get(':amount')
  async total(@Param('amount') amount: string) {
    return { total: await this.service.total(Number(amount)) };
  }
}

@Module({
  imports: [${neighbour ? `Module${module - 1}` : ''}],
  controllers: [Controller${module}],
  providers: [${LINKS.map((link) => serviceOf(module, link)).join(', ')}],
  exports: [${first}],
})
export class Module${module} {}
`;
}

function serviceClass(module, link, neighbour) {
  const next = link < ADDED ? serviceOf(module, link + 1) : undefined;
  const fields = Object.entries({ next, neighbour }).flatMap(([name, type]) =>
    type ? `readonly ${name}: ${type}` : [],
  );
  return `@Injectable()
export class ${serviceOf(module, link)} {
  constructor(${fields.join(', ')}) {}

  async total(amount: number): Promise<number> {
    return ${next ? '(await this.next.total(amount)) + 1' : '-amount'};
  }

  name(): string {
    return '${serviceOf(module, link)}';
  }
}`;
}

function serviceOf(module, link) {
  return `Service${module}x${link}`;
}
