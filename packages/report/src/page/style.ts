export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f6f7f9; --card: #fff; --text: #1c2430; --quiet: #5d6878; --line: #dfe3e9; --wash: #f0f2f5; --link: #1d5bbf;
  --passed: #187a3f; --failed: #c22a2a; --skipped: #8a6200; --failed-wash: #fdf3f2;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #14181e; --card: #1c222b; --text: #e2e7ee; --quiet: #9aa6b6; --line: #303946; --wash: #272f3a; --link: #83b4ff;
    --passed: #58c585; --failed: #ff8580; --skipped: #e0b84f; --failed-wash: #2e2126;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; display: flex; background: var(--page); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
a { color: var(--link); text-decoration: none; }
a:hover { text-decoration: underline; }
p { margin: 4px 0; }
code, pre, .value { font: 13px/1.4 ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace; }
code { padding: 1px 5px; border-radius: 4px; background: var(--wash); }

nav { position: sticky; top: 0; flex: 0 0 260px; height: 100vh; padding: 24px 18px; overflow: auto; border-right: 1px solid var(--line); background: var(--card); }
nav input { width: 100%; padding: 7px 10px; border: 1px solid var(--line); border-radius: 6px; background: var(--page); color: inherit; font: inherit; }
nav a { display: flex; padding: 3px 0; color: inherit; font-size: 14px; overflow-wrap: anywhere; }
nav .part { margin-top: 14px; }
nav .part, h2, .label, dt { color: var(--quiet); font-size: 12px; font-weight: 600; letter-spacing: 0.06em; text-transform: uppercase; }

main { flex: 1; min-width: 0; max-width: 1020px; padding: 22px 36px 60px; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 28px; }
h2 { margin: 26px 0 8px; font-size: 13px; }
h3, h4 { margin: 0; font-size: 15px; font-weight: 600; }
.spec h3, h4 { display: flex; align-items: baseline; }
.spec h3 { font-size: 19px; }
.quiet, .time { color: var(--quiet); font-size: 13px; font-weight: 400; }
h3 .quiet { font-size: inherit; }
.time { margin-left: auto; padding-left: 12px; white-space: nowrap; }
.mark { flex: none; display: inline-block; width: 24px; font-weight: 700; }
.mark.passed, .passed > b { color: var(--passed); }
.mark.failed, .failed > b, .why > summary { color: var(--failed); }
.mark.skipped, .skipped > b, .remark { color: var(--skipped); }
.totals { display: flex; flex-wrap: wrap; gap: 10px; margin-top: 14px; }
.totals button { padding: 6px 16px; border: 1px solid var(--line); border-radius: 8px; background: var(--card); color: var(--quiet); font: inherit; cursor: pointer; }
.totals b { font-size: 20px; }
.totals [aria-pressed='true'] { outline: 2px solid var(--link); }

.card { margin-bottom: 14px; border: 1px solid var(--line); border-radius: 8px; background: var(--card); }
.failure { padding: 12px 18px; border-left: 4px solid var(--failed); }
.spec > header, .feature { padding: 12px 18px 10px 42px; }
.spec h3, h4 { margin-left: -24px; }
.feature { border-top: 1px solid var(--line); }
:target { scroll-margin: 16px; }
.feature:target { background: var(--wash); }
var { padding: 0 5px; border-radius: 4px; background: var(--wash); font-weight: 400; }
.place { margin-top: 0; }
.narrative { margin: 8px 0; white-space: pre-line; }
.tag { margin-left: 8px; padding: 0 8px; border-radius: 10px; background: var(--wash); color: var(--quiet); font-size: 12px; font-weight: 400; }
.facts { display: flex; flex-wrap: wrap; gap: 2px 20px; font-size: 14px; }
.facts:empty { display: none; }
.remark, summary { font-size: 13px; }
dl { display: grid; grid-template-columns: 66px 1fr; align-items: baseline; margin: 4px 0; }
dd { margin: 0; }

.rows { overflow: auto; }
.feature .rows { max-height: 480px; margin: 6px 0; }
table { border-collapse: collapse; font-size: 14px; }
th, td { padding: 3px 18px 3px 0; text-align: left; vertical-align: baseline; overflow-wrap: normal; }
th { position: sticky; top: 0; background: var(--card); color: var(--quiet); font-size: 13px; font-weight: 600; }
td { border-top: 1px solid var(--line); }
td:first-child { width: 30px; padding: 3px 0 3px 6px; }
tr.failed { background: var(--failed-wash); }
.card.rows { padding: 8px 12px; }
.card.rows table { width: 100%; }
td.time { padding-left: 0; }

pre { margin: 8px 0 4px; padding: 10px 14px; overflow: auto; border-radius: 6px; background: var(--failed-wash); color: var(--text); }
.error .error { margin-left: 16px; }
.error details pre { background: var(--wash); }
summary { color: var(--quiet); cursor: pointer; }

@media (max-width: 760px) {
  body { display: block; }
  nav { position: static; height: auto; padding: 12px 16px; border: 0; }
  nav a { display: none; }
  main { padding: 16px; }
}
@media print {
  nav { display: none; }
  .feature .rows { max-height: none; }
}
`;
