import { randomUUID } from 'node:crypto';

export const configuration = () => ({
  port: Number(process.env.PORT ?? 3000),
  // Without a file, the database lives in memory.
  database: { file: process.env.DATABASE_FILE },
  // Without a secret, tokens hold until the next start.
  jwt: { secret: process.env.JWT_SECRET ?? randomUUID() },
  payments: { url: process.env.PAYMENT_URL },
  orders: { expireAfterMinutes: Number(process.env.EXPIRE_AFTER_MINUTES ?? 30) },
});
