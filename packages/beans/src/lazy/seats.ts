import type { Built, Registry } from './registry.js';

interface Seat {
  readonly built: NonNullable<Built>;
  readonly holdsStandIn: boolean;
  /** What others had built for the registration while this app was not in use. */
  displaced?: Built;
}

const open = new Set<Seats<object>>();

/**
 * The singletons that one booted app built. Apps can share registrations, through a parent container or because
 * their function returns the same container each time; each still gets singletons of its own.
 */
export class Seats<R extends object> {
  readonly #seats = new Map<R, Seat>();

  constructor(private readonly registry: Registry<R>) {}

  /** Oldest first. */
  registrations(): R[] {
    return [...this.#seats.keys()];
  }

  holdsStandIn(registration: R): boolean {
    return this.#seats.get(registration)?.holdsStandIn === true;
  }

  add(registration: R, value: unknown, holdsStandIn: boolean): void {
    this.#seats.set(registration, { built: { value }, holdsStandIn });
    open.add(this);
  }

  /** Leaves the registration as it was before this app built it. */
  remove(registration: R): void {
    this.registry.setInstance(registration, this.#seats.get(registration)?.displaced);
    this.#seats.delete(registration);
    if (this.#seats.size === 0) open.delete(this);
  }

  enter(): void {
    for (const other of open) if (other !== this) other.#vacate((each) => this.registry.isLasting(each as R));
    for (const [registration, seat] of this.#seats) {
      if (this.#isSeated(registration, seat)) continue;
      seat.displaced = this.registry.instance(registration);
      this.registry.setInstance(registration, seat.built);
    }
  }

  /** Code outside any spec must not meet a stand-in through a container that is not this app's alone. */
  leave(): void {
    this.#vacate((each, seat) => seat.displaced !== undefined || (seat.holdsStandIn && !this.registry.isOwn(each)));
  }

  #vacate(must: (registration: R, seat: Seat) => boolean): void {
    for (const [registration, seat] of this.#seats) {
      if (!must(registration, seat) || !this.#isSeated(registration, seat)) continue;
      this.registry.setInstance(registration, seat.displaced);
      seat.displaced = undefined;
    }
  }

  #isSeated(registration: R, seat: Seat): boolean {
    const built = this.registry.instance(registration);
    return built !== undefined && Object.is(built.value, seat.built.value);
  }
}
