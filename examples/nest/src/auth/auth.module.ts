import { Module } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { APP_GUARD } from '@nestjs/core';
import { JwtModule } from '@nestjs/jwt';
import { CurrentCustomer } from './current-customer.service.js';
import { JwtAuthGuard } from './jwt-auth.guard.js';

@Module({
  imports: [
    JwtModule.registerAsync({
      inject: [ConfigService],
      useFactory: (config: ConfigService) => ({ secret: config.getOrThrow<string>('jwt.secret') }),
    }),
  ],
  providers: [CurrentCustomer, { provide: APP_GUARD, useClass: JwtAuthGuard }],
  exports: [CurrentCustomer],
})
export class AuthModule {}
