// Namesakes of the classes in shop.ts.
export class Money {
  format(): number {
    return 1;
  }
}

export function twins() {
  const first = (() => {
    class Twin {
      value(): string {
        return 'real';
      }
    }
    return Twin;
  })();
  class Twin {
    constructor(readonly seed = 1) {}
    value(): boolean {
      return true;
    }
  }
  return [first, Twin];
}
