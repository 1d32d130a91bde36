export { AutoAttach } from './auto-attach.js';
export { AutoCleanup, type AutoCleanupOptions } from './auto-cleanup.js';
