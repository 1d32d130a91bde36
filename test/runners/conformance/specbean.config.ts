import { defineConfig } from 'specbean';

export default defineConfig({ exclude: { tags: ['excluded'] }, report: { log: 'run.json' } });
