export { tsyringe } from '@specbean/tsyringe';
