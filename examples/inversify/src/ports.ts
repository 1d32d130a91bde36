export const CLOCK = Symbol('Clock');
export const CHANNEL = Symbol('Channel');

export interface Clock {
  now(): Date;
}

export interface Channel {
  notify(member: string, text: string): Promise<void>;
}
