/** Markup that is safe to put in a page. Only `html` makes it, and that escapes all else. */
export interface Html {
  readonly [MARKUP]: string;
}

type Content = Html | string | number | false | undefined | readonly Content[];

const MARKUP = Symbol('markup');

export function html(markup: TemplateStringsArray, ...values: Content[]): Html {
  const parts = markup.map((part, index) => part.replace(/\s*\n\s*/g, ' ') + textOf(values[index]));
  return { [MARKUP]: parts.join('') };
}

export function textOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (Array.isArray(content)) return content.map(textOf).join('');
  if (typeof content === 'object' && MARKUP in Object(content)) return (content as Html)[MARKUP];
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A link if it leads to the web, and else only text. */
export function link(text: string, url: string | undefined): Html {
  return url !== undefined && /^https?:\/\//i.test(url)
    ? html`<a href="${url}" rel="noreferrer">${text}</a>`
    : html`<span>${text}</span>`;
}
