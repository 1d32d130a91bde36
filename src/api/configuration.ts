export { defineConfig, noteBean, noteBoot } from '@specbean/core';
export type { BeanNote, BootNote, Config, Criteria, GlobalExtension, ReportConfig, RunLog } from '@specbean/core';
export { readRunLog, renderReport } from '@specbean/report';
