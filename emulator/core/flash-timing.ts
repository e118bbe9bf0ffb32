import { Layout } from './memory';
import type { Persistent } from './snapshot';

export interface FlashSettings {
  /** Cycles that a read of the flash takes beyond one. */
  readonly waits: number;
  /** A read delivers 2 to the power of this many bytes. */
  readonly lineShift: 2 | 3;
  readonly prefetch: boolean;
  readonly dataBuffer: boolean;
  /** Words in the cache: a power of two, or 0 while it is off. */
  readonly entries: number;
  /** Only what had to be waited for is cached. */
  readonly missesOnly: boolean;
  readonly locked: boolean;
  /** What is not cached: from one address to another, or whatever equals an address but for the bits of a mask. */
  readonly uncached:
    { readonly from: number; readonly to: number } | { readonly address: number; readonly mask: number };
}

export function isCacheable({ uncached }: FlashSettings, address: number): boolean {
  if ('from' in uncached) return address < uncached.from || address > uncached.to;
  return ((address ^ uncached.address) & ~uncached.mask & ~3) !== 0;
}

/** The words of its state, which translated code shares. */
export const enum FlashWord {
  /** The last word of code that came from the flash and not from the cache, and the line that held it. */
  Word,
  Line,
  DataLine,
  /** The low bits of the cycle by which the line after that has been prefetched. */
  NextLineAt,
  Tags,
}

interface SavedTiming {
  readonly word: number;
  readonly line: number;
  readonly nextLineAt: number;
  readonly dataLine: number;
  readonly cached: readonly (readonly [entry: number, word: number])[];
}

const MOST_CACHE_ENTRIES = 4096;
export const NO_WORD = -1;
const NO_TAGS = Int32Array.of(NO_WORD);
const NO_WAITS: FlashSettings = {
  waits: 0,
  lineShift: 2,
  prefetch: false,
  dataBuffer: false,
  entries: 0,
  missesOnly: false,
  locked: false,
  uncached: { from: 1, to: 0 },
};

/**
 * What reading the flash costs, with its prefetch buffer and direct-mapped cache (manual chapter 11).
 * `FlashWaits` writes the same rules out as code. It holds no data, only what would be at hand. Assumed: prefetching runs one line ahead.
 */
export class FlashTiming implements Persistent<SavedTiming> {
  /** It is replaced only by settings that differ. */
  settings = NO_WAITS;
  private readonly state: Int32Array;
  private readonly tags: Int32Array;
  /** `tags`, or while the cache is off one entry that is never filled. */
  private tagsInUse: Int32Array = NO_TAGS;
  private entryMask = 0;

  constructor(memory: ArrayBuffer) {
    this.state = new Int32Array(memory, Layout.FlashTiming, FlashWord.Tags);
    this.tags = new Int32Array(memory, Layout.FlashTiming + 4 * FlashWord.Tags, MOST_CACHE_ENTRIES);
    this.flush();
  }

  /** What its buffers hold. */
  get position(): Int32Array {
    return this.state.subarray(0, FlashWord.NextLineAt);
  }

  get nextLineAt(): number {
    return this.state[FlashWord.NextLineAt];
  }

  set nextLineAt(cycle: number) {
    this.state[FlashWord.NextLineAt] = cycle;
  }

  get waits(): number {
    return this.settings.waits;
  }

  configure(settings: FlashSettings): void {
    if (JSON.stringify(settings) === JSON.stringify(this.settings)) return;
    this.settings = settings;
    this.tagsInUse = settings.entries > 0 ? this.tags : NO_TAGS;
    this.entryMask = Math.max(0, settings.entries - 1);
  }

  /** The interpreter asks this for every instruction. A hit changes nothing, and counts for all of the instruction. */
  isCached(address: number): boolean {
    return this.tagsInUse[(address >> 2) & this.entryMask] === address >> 2;
  }

  /** The cycles to wait for the code at an address. */
  fetch(address: number, cycle: number): number {
    const word = address >> 2;
    if (word === this.state[FlashWord.Word] || this.isCached(address)) return 0;
    const { entries, missesOnly, locked } = this.settings;
    // In a cache of misses, the words before have bridged the time that prefetching needs to get ahead.
    const isBridged = missesOnly && word !== this.state[FlashWord.Word] + 1 && this.isCached(address - 4);
    const delay = this.awaitLine(address, cycle, isBridged);
    this.state[FlashWord.Word] = word;
    const entry = word & this.entryMask;
    const mayEnter = entries > 0 && (delay > 0 || !missesOnly) && (!locked || this.tags[entry] === NO_WORD);
    if (mayEnter && isCacheable(this.settings, address)) this.tags[entry] = word;
    return delay;
  }

  read(address: number): number {
    const { waits, lineShift, dataBuffer } = this.settings;
    if (waits === 0) return 0;
    const isBuffered = dataBuffer && address >>> lineShift === this.state[FlashWord.DataLine];
    if (dataBuffer) this.state[FlashWord.DataLine] = address >>> lineShift;
    return isBuffered ? 0 : waits;
  }

  flush(): void {
    this.tags.fill(NO_WORD);
    this.position.fill(NO_WORD);
  }

  save(): SavedTiming {
    const [word, line, dataLine, nextLineAt] = this.state;
    return { word, line, nextLineAt, dataLine, cached: [...this.tags.entries()].filter(([, tag]) => tag !== NO_WORD) };
  }

  load({ word: last, line, dataLine, nextLineAt, cached }: SavedTiming): void {
    this.flush();
    this.state.set([last, line, dataLine, nextLineAt]);
    for (const [entry, word] of cached) this.tags[entry] = word;
  }

  private awaitLine(address: number, cycle: number, isAtHand: boolean): number {
    const { waits, lineShift, prefetch } = this.settings;
    const line = address >>> lineShift;
    if (line === this.state[FlashWord.Line]) return 0;
    const isOnItsWay = prefetch && line === this.state[FlashWord.Line] + 1;
    const delay = isAtHand ? 0 : isOnItsWay ? Math.max(0, Math.min(waits, (this.nextLineAt - cycle) | 0)) : waits;
    this.state[FlashWord.Line] = line;
    this.nextLineAt = (cycle + delay + waits + 1) | 0;
    return delay;
  }
}
