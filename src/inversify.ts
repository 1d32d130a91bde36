export { inversify } from '@specbean/inversify';
