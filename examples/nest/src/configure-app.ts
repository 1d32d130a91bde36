import { ValidationPipe, type INestApplication } from '@nestjs/common';

/** Apart from `main.ts`, so that the specs run the app as it is deployed. */
export function configureApp(app: INestApplication): void {
  app.setGlobalPrefix('api');
  app.useGlobalPipes(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }));
}
