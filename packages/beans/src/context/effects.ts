/** What a function's source shows of it. Whatever is in doubt is `'unknown'`. */
export type Effects = 'only reads' | 'gives nothing' | 'unknown';

const TEXT = /\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\.|[^`\\])*`/g;
const PLACEHOLDER = /\$\{([^{}]*)\}/g;
const HEAD = /^[^(){}]*?(?:\([^()]*\)\s*(?:=>)?|=>)\s*/;
const HARMLESS =
  /(?<![.$#])\b(?:if|switch|return|typeof|in|case|Promise\.resolve)\s*\(|\b(?:const|let)\s+[\w$]+\s*=|[=!]==?|(?<![<>])[<>]=|=>/g;
/** With a slash, since a regular expression could hide code from `TEXT`. */
const EFFECT = /[=/]|\+\+|--|\.\.\.|(?:[\w$\])`]|\?\.)\s*\(|[\w$\])]`|\b(?:new|delete|await|yield|for|while)\b/;

export function effectsOf(code: Function): Effects {
  const source = Function.prototype.toString.call(code);
  const text = source.replace(TEXT, codeIn);
  const head = HEAD.exec(text)?.[0];
  if (!head || head.includes('*') || source.includes('[native code]')) return 'unknown';
  const body = text.slice(head.length);
  if (!EFFECT.test(body.replace(HARMLESS, ' , '))) return 'only reads';
  const isVoid = body.startsWith('{') ? !/\b(?:return(?!\s*[;}])|throw)\b/.test(source) : body.startsWith('void ');
  return isVoid ? 'gives nothing' : 'unknown';
}

/** What is left of a comment, a string or a template. A nested template cannot be read, so it counts as a call. */
function codeIn(text: string): string {
  if (!text.startsWith('`')) return text.startsWith('/') ? '' : '0';
  if (text.replace(PLACEHOLDER, '').includes('${')) return 'nested()';
  return `\`${[...text.matchAll(PLACEHOLDER)].map(([, code]) => code).join()} \``;
}
