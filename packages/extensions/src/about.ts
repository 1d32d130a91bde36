import { defineDirective, type About, type AnyClass, type Directive } from '@specbean/core';
import type { FeatureModel, SpecModel } from '@specbean/core';
import { ArgumentCheck, CLASS, TEXT, type Expectation } from './arguments.js';

type Texts = [first: string, ...more: string[]];

const TAG: Expectation = {
  wanted: 'a tag: a string without spaces and without any of , ( ) & | !',
  accepts: (value) => typeof value === 'string' && /^[^\s\p{Cc},()&|!]+$/u.test(value),
};

/** Tags a feature, or every feature of a spec, for including and excluding. */
export const Tag: Directive<Texts> = listing('Tag', TAG, ({ tags }, tag) => tags.add(tag));

/** Links a spec or a feature to more about it. */
export const See: Directive<Texts> = listing('See', TEXT, ({ links }, link) => addOnce(links, link));

/** Names the issues that a spec or a feature is about, by URL or by key. */
export const Issue: Directive<Texts> = listing('Issue', TEXT, ({ issues }, issue) => addOnce(issues, issue));

/** Gives a spec a name in plain words. */
export const Title: Directive<[title: string]> = defineDirective<[title: string]>({
  name: 'Title',
  visitSpec(spec, ...args) {
    new ArgumentCheck(spec, 'Title').positional(args, TEXT);
    spec.about.title = args[0].trim();
  },
});

/** Describes a spec in plain words. The indentation that its lines have in common is dropped. */
export const Narrative: Directive<[text: string]> = defineDirective<[text: string]>({
  name: 'Narrative',
  visitSpec(spec, ...args) {
    new ArgumentCheck(spec, 'Narrative').positional(args, TEXT);
    spec.about.narrative = unindent(args[0]);
  },
});

/** Says what a spec is about: on the class, these classes; bare on a field, that field. */
export const Subject: Directive<AnyClass[]> = defineDirective<AnyClass[]>({
  name: 'Subject',
  visitSpec(spec, ...classes) {
    new ArgumentCheck(spec, 'Subject').list(classes, CLASS);
    for (const { name } of classes) addOnce(spec.about.subjects, name);
  },
  visitField(field, ...args) {
    new ArgumentCheck(field, 'Subject').positional(args);
    addOnce(field.spec.about.subjects, field.name);
  },
});

function listing(name: string, kind: Expectation, add: (about: About, text: string) => unknown): Directive<Texts> {
  const visit = (node: SpecModel | FeatureModel, ...texts: Texts): void => {
    new ArgumentCheck(node, name).list(texts, kind);
    for (const text of texts) add(node.about, text);
  };
  return defineDirective<Texts>({ name, visitSpec: visit, visitFeature: visit });
}

function addOnce(list: string[], item: string): void {
  if (!list.includes(item)) list.push(item);
}

/** The first line starts at the quote, so it says nothing of the indentation. */
function unindent(text: string): string {
  const [first, ...lines] = text.split(/\r?\n/);
  const indent = Math.min(...lines.map((line) => line.search(/\S/)).filter((column) => column >= 0));
  return [first, ...lines.map((line) => line.slice(indent))].join('\n').trim();
}
