// A reporter for node:test that writes one line of JSON for each test and each failed suite or file.
export default async function* report(events) {
  for await (const { type, data } of events) {
    if (['test:stderr', 'test:stdout', 'test:diagnostic'].includes(type)) process.stderr.write(data.message);
    if (type !== 'test:pass' && type !== 'test:fail') continue;
    const { name, skip, details } = data;
    if (details.type === 'suite' && (type === 'test:pass' || details.error.failureType === 'subtestsFailed')) continue;
    const error = details.error?.cause?.message ? details.error.cause : details.error;
    const state = skip ? 'skipped' : type === 'test:pass' ? 'passed' : 'failed';
    yield `${JSON.stringify({ title: name, state, reason: skip, message: error && `${error.message}\n${error.stack}` })}\n`;
  }
}
