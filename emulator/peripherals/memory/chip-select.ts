import { range } from '../../core/format';
import { Listeners } from '../../core/listeners';
import type { AccessSize } from '../../core/memory';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { defineBlock } from '../../core/register-declaration';
import { named } from '../shared';

const SDRAM = 8;
const MASK_AREA = 15;
const MULTIPLEXED = 4;
const USES_READY = 1;

const sizeName = (code: number): string => (code < 4 ? `${64 << code} KB` : `${1 << (code - 4)} MB`);
const typeName = (type: number): string =>
  `${type & MULTIPLEXED ? 'multiplexed' : 'ordinary'}${type & 2 ? ', WEX' : ''}${type & USES_READY ? ', RDY' : ''}`;

export const chipSelect = defineBlock({
  title: 'External bus area',
  chapter: 31,
  units: 'areas',
  place: (area) => ({
    name: `CS${area}`,
    base: 0x640 + 4 * area,
    suffix: `${area}`,
    addresses: { AWR: 0x660 + 2 * area },
  }),
  registers: {
    ASR: { offset: 0, bits: 16, summary: 'Bits 31 to 16 of the start address' },
    ACR: {
      offset: 2,
      bits: 16,
      summary: 'Area configuration',
      fields: {
        ASZ: { at: [15, 12], summary: 'Size', values: named(range(16), sizeName) },
        DBW: {
          at: [11, 10],
          summary: 'Bus width',
          values: { 0: '8 bits', 1: '16 bits', 2: '32 bits' },
          othersForbidden: true,
        },
        BST: { at: [9, 8], summary: 'Longest burst', values: { 0: 'single', 1: '2', 2: '4', 3: '8' } },
        SREN: { at: 7, summary: 'Let go of the chip select for another master' },
        PFEN: { at: 6, summary: 'Prefetch' },
        WREN: { at: 5, summary: 'Allow writes' },
        LEND: { at: 4, summary: 'Byte order', values: { 0: 'big-endian', 1: 'little-endian' } },
        TYP: {
          at: [3, 0],
          summary: 'Kind of access',
          values: { ...named(range(8), typeName), [SDRAM]: 'SDRAM', 9: 'FCRAM', [MASK_AREA]: 'mask' },
          othersForbidden: true,
        },
      },
    },
    AWR: {
      offset: 0x20,
      bits: 16,
      summary: 'Wait cycles',
      fields: {
        FIRST: { at: [15, 12], summary: 'Waits of a first access; for SDRAM, RAS to CAS - 1' },
        PAGE: { at: [11, 8], summary: 'Waits within a burst; for SDRAM, CAS latency - 1' },
        IDLE: { at: [7, 6], summary: 'Idle cycles between a read and a write' },
        RECOVERY: { at: [5, 4], summary: 'Cycles after a write' },
        STROBE: { at: 3, summary: 'Asynchronous write strobe' },
        DELAY: { at: 2, summary: 'Delay the chip select' },
        SETUP: { at: 1, summary: 'A cycle before the strobe' },
        HOLD: { at: 0, summary: 'A cycle after the strobe' },
      },
    },
  },
});

export interface BusCycle {
  readonly size: AccessSize;
  readonly isWrite: boolean;
  readonly followsRead: boolean;
  /** For SDRAM: whether the row is open already. */
  readonly isInOpenRow: boolean;
  /** TCR.RDW: waits are halved this many times. */
  readonly reduction: number;
}

/** Where one area of the external bus lies, and how long its accesses take (manual chapter 31). */
export class ChipSelect extends Peripheral<typeof chipSelect.registers, { isSetUp: boolean }> {
  readonly changed = new Listeners();

  constructor(chip: ChipServices, area: number) {
    super(chip, chipSelect, area, { isSetUp: false });
    this.registers.ACR.onWrite = () => (this.state.isSetUp = true);
  }

  /** Assumed: an area answers only once firmware has written its ACR, although CS0 covers everything after a reset. */
  get isSetUp(): boolean {
    return this.state.isSetUp;
  }

  get settings(): {
    isWritable: boolean;
    isLittleEndian: boolean;
    isSdram: boolean;
    isMask: boolean;
    usesReady: boolean;
  } {
    const { WREN, LEND, TYP } = this.registers.ACR;
    const usesReady = TYP < SDRAM && (TYP & USES_READY) !== 0;
    // CS0 holds the vectors, and is always big-endian.
    return {
      isWritable: WREN === 1,
      isLittleEndian: LEND === 1 && this.channel > 0,
      isSdram: TYP >> 1 === SDRAM >> 1,
      isMask: TYP === MASK_AREA,
      usesReady,
    };
  }

  /** How far into the area an address lies, if it does. */
  offsetOf(address: number): number | undefined {
    const size = 0x10000 * 2 ** this.registers.ACR.ASZ;
    const isInside = Math.floor(address / size) === Math.floor((this.registers.ASR.value * 0x10000) / size);
    return isInside && this.isSetUp ? address % size : undefined;
  }

  /**
   * In CLKT cycles. An access wider than the bus is split, into bursts where the area allows them.
   * Assumed: how the waits add up.
   */
  ticksFor({ size, isWrite, followsRead, isInOpenRow, reduction }: BusCycle): number {
    const { ACR, AWR } = this.registers;
    const parts = Math.max(1, size >> ACR.DBW);
    const turnRound = isWrite && followsRead ? AWR.IDLE : 0;
    if (this.settings.isSdram) {
      // Assumed: opening a row takes the precharge time and the delay from RAS to CAS.
      const opening = isInOpenRow ? 0 : (AWR.value & 3) + 1 + (AWR.FIRST & 7) + 1;
      return turnRound + opening + parts + (isWrite ? 0 : (AWR.PAGE & 7) + 1);
    }
    const bursts = Math.ceil(parts / (1 << ACR.BST));
    const first =
      (ACR.TYP & MULTIPLEXED ? 4 : 2) + (AWR.FIRST >> reduction) + AWR.SETUP + AWR.HOLD + (isWrite ? AWR.RECOVERY : 0);
    return turnRound + bursts * first + (parts - bursts) * (1 + (AWR.PAGE >> reduction));
  }

  override update(): void {
    this.changed.emit();
  }
}
