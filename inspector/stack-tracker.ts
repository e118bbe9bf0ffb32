import { listedRegisters, overwritesRegister, type Instruction } from '../emulator/cpu/decoder';
import { Op } from '../emulator/cpu/operations';
import { Slot, Status } from '../emulator/cpu/registers';

/** A value, or undefined where it cannot be known. */
export type Known = number | undefined;

const CALLER_SAVED = [0, 1, 2, 3, 4, 5, 6, 7, 12, Slot.R13, Slot.RP];

/** Those that change register `i` in a way that is not worth following. */
// prettier-ignore
const COMPUTING = new Set([
  Op.AddWithCarry, Op.SubtractWithCarry, Op.And, Op.Or, Op.Eor, Op.ShiftLeft, Op.ShiftRight, Op.ShiftRightSigned,
  Op.SignExtendHalf, Op.ZeroExtendByte, Op.ZeroExtendHalf, Op.ExchangeByte, Op.CopyFromDirect, Op.CopyToDirect,
]);

const sum = (a: Known, b: Known): Known => (a === undefined || b === undefined ? undefined : (a + b) >>> 0);

/** Executes instructions on paper, following only what bears on the stack and the return address. */
export class StackTracker {
  constructor(
    /** By slot. As in the CPU, R15 is the active stack pointer. */
    readonly registers: Known[],
    public onUserStack: boolean,
    private readonly readMemory: (address: number) => Known,
    /** The words that it has stored on paper. */
    readonly stored = new Map<number, Known>(),
  ) {
    registers[Slot.Zero] = 0;
  }

  copy(): StackTracker {
    return new StackTracker([...this.registers], this.onUserStack, this.readMemory, new Map(this.stored));
  }

  /** Does all that an instruction does, but for changing the flow. */
  apply(instruction: Instruction): void {
    const { registers: r } = this;
    const { form, i, j, constant } = instruction;
    const source = sum(r[j], constant);
    // Only accesses to the frame are followed: any other pointer may be wrong on a path that never really runs.
    const inFrame = j === Slot.SP || j === Slot.FP ? source : undefined;

    // prettier-ignore
    switch (form.operation) {
      case Op.Move: case Op.LoadImmediate20: case Op.LoadImmediate32: r[i] = source; break;
      case Op.Add: case Op.AddWithoutFlags: r[i] = sum(r[i], source); break;
      case Op.Subtract: case Op.SubtractWithoutFlags: r[i] = sum(r[i], source === undefined ? undefined : -source); break;
      case Op.SignExtendByte: r[i] = r[i] === undefined ? undefined : ((r[i] << 24) >> 24) >>> 0; break;
      case Op.LoadWord: r[i] = this.load(inFrame); break;
      case Op.StoreWord: if (inFrame !== undefined) this.stored.set(inFrame, r[i]); break;
      case Op.Push: this.push(r[i]); break;
      case Op.Pop: r[i] = this.pop(); break;
      case Op.PushDedicated: this.push(r[this.locate(j)]); break;
      case Op.PopDedicated: r[this.locate(j)] = this.pop(); break;
      case Op.PushDirect: this.push(undefined); break;
      case Op.PopDirect: this.pop(); break;
      case Op.ReadDedicated: r[i] = r[this.locate(j)]; break;
      case Op.WriteDedicated: r[this.locate(j)] = r[i]; break;
      case Op.PushMany: for (const slot of listedRegisters(instruction)) this.push(r[slot]); break;
      case Op.PopMany: for (const slot of listedRegisters(instruction)) r[slot] = this.pop(); break;
      case Op.Enter: this.push(r[Slot.FP]); r[Slot.FP] = r[Slot.SP]; r[Slot.SP] = sum(r[Slot.SP], 4 - constant); break;
      case Op.Leave: r[Slot.SP] = r[Slot.FP]; r[Slot.FP] = this.pop(); break;
      case Op.AndConditionCodes: if (!(constant & Status.S)) this.selectStack(false); break;
      case Op.OrConditionCodes: if (constant & Status.S) this.selectStack(true); break;
      default: if (overwritesRegister(form) || COMPUTING.has(form.operation)) r[i] = undefined;
    }
  }

  /** What a call leaves behind, by the convention of both compilers. */
  passCall(): void {
    for (const slot of CALLER_SAVED) this.registers[slot] = undefined;
  }

  /** Pops an interrupt's frame, and gives the address to return to. */
  leaveHandler(): Known {
    const [returnAddress, status] = [this.pop(), this.pop()];
    if (status === undefined) return undefined;
    this.selectStack((status & Status.S) !== 0);
    return returnAddress;
  }

  load(address: Known): Known {
    if (address === undefined) return undefined;
    return this.stored.has(address) ? this.stored.get(address) : this.readMemory(address);
  }

  private push(value: Known): void {
    const top = (this.registers[Slot.SP] = sum(this.registers[Slot.SP], -4));
    if (top !== undefined) this.stored.set(top, value);
  }

  private pop(): Known {
    const value = this.load(this.registers[Slot.SP]);
    this.registers[Slot.SP] = sum(this.registers[Slot.SP], 4);
    return value;
  }

  private get activeStack(): Slot {
    return this.onUserStack ? Slot.USP : Slot.SSP;
  }

  private locate(slot: Slot): Slot {
    return slot === this.activeStack ? Slot.SP : slot;
  }

  private selectStack(user: boolean): void {
    this.registers[this.activeStack] = this.registers[Slot.SP];
    this.onUserStack = user;
    this.registers[Slot.SP] = this.registers[this.activeStack];
  }
}
