import type { AccessSize } from '../core/memory';
import type { UserDrive } from '../core/pins';
import type { RegisterName } from '../cpu/registers';

/** What the outside can do to one board. */
export type BoardInput =
  | { readonly kind: 'pin'; readonly pin: string; readonly drive: UserDrive }
  | { readonly kind: 'control'; readonly part: number; readonly value: number }
  | { readonly kind: 'serial'; readonly channel: number; readonly bytes: readonly number[] }
  | { readonly kind: 'cpu'; readonly register: RegisterName; readonly value: number }
  | { readonly kind: 'read'; readonly address: number; readonly size: AccessSize }
  | { readonly kind: 'write' | 'poke'; readonly address: number; readonly size: AccessSize; readonly value: number };
