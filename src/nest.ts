export { nest, type NestOptions } from '@specbean/nest';
