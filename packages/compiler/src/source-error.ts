const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;

/** A file's text, without a byte-order mark. */
export interface Source {
  readonly file: string;
  readonly text: string;
}

/** The line and column of an offset, both from 1. */
export function positionOf(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(LINE_BREAK);
  return { line: lines.length, column: (lines.at(-1) ?? '').length + 1 };
}

/** An error in the user's code, with its place and a code frame. Its stack is that place: ours would be noise. */
export function sourceError({ file, text }: Source, offset: number, problem: string): SyntaxError {
  const { line, column } = positionOf(text, offset);
  const place = `${file}:${line}:${column}`;
  const error = new SyntaxError(`${place}: ${problem}\n\n${codeFrame(text, line, column)}\n`);
  error.stack = `SyntaxError: ${error.message}\n    at ${place}`;
  return error;
}

function codeFrame(text: string, line: number, column: number): string {
  const first = Math.max(1, line - 2);
  const lines = text
    .trimEnd()
    .split(LINE_BREAK)
    .slice(first - 1, line + 1);
  const width = String(first + lines.length - 1).length;
  return lines
    .flatMap((content, index) => {
      const isCulprit = first + index === line;
      const row = `${isCulprit ? '>' : ' '} ${String(first + index).padStart(width)} | ${content}`.trimEnd();
      const indent = content.slice(0, column - 1).replace(/[^\t]/g, ' ');
      return isCulprit ? [row, `  ${' '.repeat(width)} | ${indent}^`] : [row];
    })
    .join('\n');
}
