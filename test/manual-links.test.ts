import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as specbean from 'specbean';
import { root } from './loader/project.js';

const PAGES = readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const read = (page) => readFileSync(join(root, page), 'utf8');
const prose = (page) => read(page).replace(/^```[^]*?^```/gm, '');

function anchorsOf(page) {
  const headings = [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, text]) => text.replace(/\]\(.*?\)/g, ''));
  return headings.map((text) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

describe('the manual', () => {
  it('links only to files and headings that exist', () => {
    const broken = ['README.md', ...PAGES].flatMap((page) =>
      [
        ...prose(page)
          .replace(/`.*?`/g, '')
          .matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g),
      ].flatMap(([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : `${page}: ${link}`;
      }),
    );
    assert.deepEqual(broken, []);
  });

  it('has each page in the README', () => {
    assert.deepEqual(
      PAGES.filter((page) => !read('README.md').includes(`](${page})`)),
      [],
    );
  });

  it('names each export', () => {
    const text = PAGES.map(read).join('\n');
    assert.deepEqual(
      Object.keys(specbean).filter((name) => !new RegExp(`\\b${name}\\b`).test(text)),
      [],
    );
  });
});
