import type { FeatureModel, SpecModel } from '../model/nodes.js';
import { settings } from '../settings.js';
import type { LoggedAbout } from './format.js';

export function loggedAbout({ name, about }: SpecModel | FeatureModel): LoggedAbout {
  return { name, tags: [...about.tags], links: [...about.links], issues: about.issues.map(loggedIssue) };
}

/** An issue that is a URL is named by the end of its path. */
function loggedIssue(issue: string): LoggedAbout['issues'][number] {
  const { issueNamePrefix = '', issueUrlPrefix } = settings().report;
  if (/^https?:\/\//i.test(issue) && URL.canParse(issue)) {
    const end = new URL(issue).pathname.split('/').findLast(Boolean);
    return { name: end ? issueNamePrefix + end : issue, url: issue };
  }
  const path = issue.replace(/^#/, '').replace(/[%#?&\s]/g, encodeURIComponent);
  return { name: issueNamePrefix + issue, url: issueUrlPrefix && issueUrlPrefix + path };
}
