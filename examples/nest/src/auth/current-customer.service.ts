import { Inject, Injectable, Scope, UnauthorizedException } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import type { AuthenticatedRequest } from './jwt-auth.guard.js';

@Injectable({ scope: Scope.REQUEST })
export class CurrentCustomer {
  constructor(@Inject(REQUEST) private readonly request: AuthenticatedRequest) {}

  email(): string {
    if (!this.request.user) throw new UnauthorizedException();
    return this.request.user.email;
  }
}
