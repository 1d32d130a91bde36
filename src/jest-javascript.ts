// The jest preset names this file by its path.
export { createJavaScriptTransformer as createTransformer } from '@specbean/runners';
