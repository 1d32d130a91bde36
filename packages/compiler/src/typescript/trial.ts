// Most members of TypeScript's API are on objects that only a running compiler makes. So the first compiler of a process
// is tried on a small file, and each kind of object that comes of it is checked.
import { basename, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { allOf, checkMembers, unsupported, type Members } from '@specbean/core/support';
import type { API, Checker, Program } from 'typescript/sync';
import { library } from '../libraries.js';
import { TYPESCRIPT } from './exports.js';

/** The compiler reads only files that exist, so it is given the trial's text in place of this file's. */
export const TRIAL_FILE: string = fileURLToPath(import.meta.url);
/** The syntax error is there to get a diagnostic. */
export const TRIAL_TEXT = 'export class Trial { method() {} }\nexport const broken = ;';

export function checkCompiler(api: API): void {
  library('typescript/ast');
  check('API', api, ['batch', 'close', 'createModuleResolver', 'createProgram', 'createSnapshot']);
  check('API', api, ['parseJsonConfigFileContent', 'transpileModule']);
  const file = TRIAL_FILE;
  const config = { files: [file], compilerOptions: { allowJs: true, noLib: true, noResolve: true, types: [] } };
  const parsed = api.parseJsonConfigFileContent(config, { configDirectory: process.cwd() });
  check('ParsedCommandLine', parsed, [], { fileNames: 'array', options: 'object' });
  const resolver = api.createModuleResolver(parsed.options);
  check('ModuleResolver', resolver, ['resolveModuleName', 'dispose']);
  check(
    'ResolveModuleNameResult',
    resolver.resolveModuleName(`./${basename(file)}`, dirname(file)),
    [],
    allOf('string', ['resolvedModule.resolvedFileName', 'resolvedModule.extension']),
  );
  resolver.dispose();
  const compilerOptions = { ...parsed.options, suppressOutputPathCheck: true };
  const snapshot = api.createSnapshot({ createPrograms: [{ rootFiles: [file], compilerOptions }] });
  check('Snapshot', snapshot, ['update', 'getProgram', 'dispose'], { 'operation.createdPrograms': 'array' });
  checkProgram(snapshot.operation.createdPrograms[0], file);
  snapshot.dispose();
}

function checkProgram(program: Program, file: string): void {
  check('Program', program, ['getJavaScriptEmit', 'getSyntacticDiagnostics', 'getProject', 'dispose']);
  check('Program', program, ['getSourceFile', 'getSourceFileMetadata', 'getSourceFileNames', 'getResolvedModule']);
  check('Program', program, ['getResolvedModule.gen'], { id: 'present' });
  const source = program.getSourceFile(file);
  if (!source) throw unsupported(TYPESCRIPT, 'FileSystem.readFile');
  const emit = program.getJavaScriptEmit([file]);
  check('EmitOutput', emit, ['outputFiles.values']);
  check('EmitOutputFile', [...emit.outputFiles.values()][0], [], { text: 'string' });
  check('Diagnostic', program.getSyntacticDiagnostics(file)[0], [], { pos: 'number', text: 'string' });
  check('SourceFile', source, ['getLineStarts', 'getLineAndCharacterOfPosition'], {
    fileName: 'string',
    isDeclarationFile: 'boolean',
  });
  check('LineAndCharacter', source.getLineAndCharacterOfPosition(0), [], { line: 'number' });
  check('Node', source, ['forEachChild', 'getSourceFile', 'getStart', 'getText'], {
    ...allOf('number', ['pos', 'end']),
    ...allOf('present', ['arguments', 'expression', 'name', 'parent', 'text', 'type', 'typeArguments']),
  });
  check('Project', program.getProject(), [], { checker: 'object' });
  checkTypes(program.getProject().checker, file);
}

function checkTypes(checker: Checker, file: string): void {
  check('Checker', checker, [
    'getAliasedSymbol',
    'getApparentType',
    'getAwaitedType',
    'getBaseConstraintOfType',
    'getContextualType',
    'getDeclaredTypeOfSymbol',
    'getMemberInModuleExports',
    'getNonNullableType',
    'getNumberType',
    'getParameterType',
    'getPropertiesOfType',
    'getStringType',
    'getSymbolOfDeclaration',
    'getSymbolOfSourceFile',
    'getTypeArguments',
    'getTypeAtLocation',
    'getTypeOfSymbol',
    'isArrayType',
    'isOptionalParameter',
    'isTupleType',
    'isTypeAssignableTo',
    'resolveName',
  ]);
  const symbol = checker.getMemberInModuleExports(checker.getSymbolOfSourceFile(file)!, 'Trial')!;
  check('Symbol', symbol, ['getParent'], {
    id: 'present',
    name: 'string',
    flags: 'number',
    declarations: 'array',
    valueDeclaration: 'object',
  });
  check('NodeHandle', symbol.valueDeclaration, ['resolve']);
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  check('Type', type, [
    'getAliasSymbol',
    'getBaseTypes',
    'getCallSignatures',
    'getConstructSignatures',
    'getNonNullableType',
    'getNumberIndexType',
    'getProperty',
    'getStringIndexType',
    'getSymbol',
    'getTarget',
    'getTypes',
    'isErrorType',
    'isIntersectionType',
    'isIntrinsicType',
    'isLiteralType',
    'isStringLiteralType',
    'isTemplateLiteralType',
    'isTupleType',
    'isTypeParameter',
    'isUnionType',
  ]);
  check('Type', type, [], {
    flags: 'number',
    ...allOf('present', ['id', 'elementFlags', 'intrinsicName', 'isThisType', 'texts', 'value']),
  });
  const [signature] = checker.getTypeOfSymbol(type.getProperty('method')!).getCallSignatures();
  check('Signature', signature, ['getParameters', 'getReturnType'], {
    declaration: 'object',
    hasRestParameter: 'boolean',
  });
}

function check(owner: string, value: unknown, methods: string[], fields: Members = {}): void {
  checkMembers(TYPESCRIPT, owner, value, { ...allOf('function', methods), ...fields });
}
