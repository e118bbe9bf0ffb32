import { Listeners } from './listeners';
import { vectorName } from './vectors';

/** One peripheral's request for one vector. */
export interface InterruptLine {
  /** It requests while a flag and the enable in the same bit are both set. */
  set(flags: number, enables: number): void;
}

export interface DmaSource {
  /** Clears the flag behind the request. A source whose data register does that has none. */
  readonly acknowledge?: () => void;
  /** Whether the request is for an error, which stops the channel. */
  readonly hasFailed?: () => boolean;
}

/** The requests that lead from the peripherals to the interrupt controller. Several may share a vector. */
export class InterruptLines {
  readonly changed = new Listeners<[vector: number]>();
  /** The vector of each line that is requesting. */
  readonly requests: number[] = [];
  /** Every line, as it was last set. */
  readonly all: { readonly vector: number; flags: number; enables: number }[] = [];

  private readonly sources = new Map<number, DmaSource | undefined>();

  /** The vectors that have a source, in order. */
  get named(): { vector: number; name: string }[] {
    const vectors = [...this.sources.keys()].sort((a, b) => a - b);
    return vectors.map((vector) => ({ vector, name: vectorName(vector) ?? String(vector) }));
  }

  /** How a DMA transfer that a vector's request has started is to end that request. */
  dmaSource(vector: number): DmaSource | undefined {
    return this.sources.get(vector);
  }

  line(vector: number, dmaSource?: DmaSource): InterruptLine {
    this.sources.set(vector, dmaSource ?? this.sources.get(vector));
    const line = { vector, flags: 0, enables: 0 };
    this.all.push(line);
    return {
      set: (flags, enables) => {
        const [was, is] = [(line.flags & line.enables) !== 0, (flags & enables) !== 0];
        line.flags = flags;
        line.enables = enables;
        if (is === was) return;
        if (is) this.requests.push(vector);
        else this.requests.splice(this.requests.indexOf(vector), 1);
        this.changed.emit(vector);
      },
    };
  }
}

/** Single bits as one number, the first in bit 0. */
export const packBits = (...bits: (number | boolean)[]): number =>
  bits.reduce<number>((all, bit, index) => all | (Number(bit) << index), 0);
