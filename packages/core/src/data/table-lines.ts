/** What stands between two separators. A well-formed cell has one part. */
export type Part =
  | { readonly kind: 'bare' | 'quoted' | 'open quote'; readonly text: string }
  | { readonly kind: 'value'; readonly text: string; readonly value: unknown };

export interface Line {
  /** As it was typed, for messages. */
  readonly text: string;
  readonly cells: Part[][];
}

// The text is raw, so a line break or a tab may also be spelled as an escape.
const TOKEN =
  /(?<newline>\r\n?|\n|\\r\\n|\\[rn])|(?<space>[^\S\r\n]+|\\t)|(?<comment>\/\/(?:(?!\\[rn])[^\r\n])*)|(?<separator>\|\|?)|(?<quoted>'(?:\\.|[^'\\\r\n])*'|"(?:\\.|[^"\\\r\n])*")|(?<open>['"][^\r\n]*)|(?:(?!\\[rnt])[^\s|])+/gu;
const ESCAPE = /\\(?:u\{([\da-f]+)\}|u([\da-f]{4})|x([\da-f]{2})|(.))/giu;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', v: '\v', 0: '\0' };

/** Splits a template into lines and cells. Blank lines and comments are dropped. */
export function linesOf(texts: readonly string[], values: readonly unknown[]): Line[] {
  const lines: Line[] = [];
  let text = '';
  let cells: Part[][] = [[]];
  let inComment = false;
  const add = (part: Part): void => {
    if (!inComment) cells.at(-1)?.push(part);
  };
  const endLine = (): void => {
    if (cells.length > 1 || cells[0]?.length) lines.push({ text: text.trim(), cells: withoutOuterPipes(cells) });
    [text, cells, inComment] = ['', [[]], false];
  };
  for (const [index, piece] of texts.entries()) {
    for (const { 0: token, groups = {} } of piece.matchAll(TOKEN)) {
      text += groups.newline ? '' : token;
      if (groups.newline) endLine();
      else if (groups.comment) inComment = true;
      else if (groups.separator) cells.push(...(inComment ? [] : [[]]));
      else if (groups.quoted) add({ kind: 'quoted', text: unescape(token.slice(1, -1)) });
      else if (!groups.space) add({ kind: groups.open ? 'open quote' : 'bare', text: token });
    }
    if (index >= values.length) break;
    text += '${…}';
    add({ kind: 'value', text: '${…}', value: values[index] });
  }
  endLine();
  return lines;
}

function withoutOuterPipes(cells: Part[][]): Part[][] {
  return cells.slice(cells[0]?.length ? 0 : 1, cells.at(-1)?.length ? undefined : -1);
}

function unescape(text: string): string {
  return text.replace(ESCAPE, (whole: string, point?: string, unit?: string, byte?: string, letter?: string) => {
    if (letter !== undefined) return ESCAPES[letter] ?? (/[\p{L}\p{N}]/u.test(letter) ? whole : letter);
    const code = Number.parseInt(point ?? unit ?? byte ?? '', 16);
    return code > 0x10ffff ? whole : String.fromCodePoint(code);
  });
}
