export { createTransformer, type TransformerOptions } from '@specbean/runners';
