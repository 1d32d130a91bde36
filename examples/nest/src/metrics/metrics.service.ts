import { Injectable } from '@nestjs/common';

@Injectable()
export class Metrics {
  readonly counts = new Map<string, number>();

  count(event: string): void {
    this.counts.set(event, (this.counts.get(event) ?? 0) + 1);
  }
}
