export { defineConfig, type Config, type GlobalExtension, type RunLog } from '@specbean/core';
export { readRunLog, renderReport } from '@specbean/report';
