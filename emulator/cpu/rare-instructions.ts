// The instructions that change memory in place, move several words, or touch the system's state.
import { hex } from '../core/format';
import type { AccessSize } from '../core/memory';
import { logical } from './alu';
import type { Cpu } from './cpu';
import { changesFlow, decodeOpcode, listedRegister } from './decoder';
import { Vector } from './exceptions';
import { Op } from './operations';
import { Slot, Status } from './registers';

const ERASED = 0xffff;
const CONDITION_CODES = 0x3f;

/** Executes one instruction whose successor is at `next`, and returns the address at which to go on. */
export function executeRare(cpu: Cpu, opcode: number, next: number): number {
  const { bus, registers, exceptions } = cpu;
  const r = registers.slots;
  const instruction = decodeOpcode(opcode);
  const { form, i, j, constant } = instruction;
  const { size } = form;
  const nibble = form.upper ? constant << 4 : constant;

  switch (form.operation) {
    case Op.AndMemory:
      storeLogical(cpu, r[i], size, bus.readToModify(r[i], size) & r[j]);
      break;
    case Op.OrMemory:
      storeLogical(cpu, r[i], size, bus.readToModify(r[i], size) | r[j]);
      break;
    case Op.EorMemory:
      storeLogical(cpu, r[i], size, bus.readToModify(r[i], size) ^ r[j]);
      break;
    case Op.AndBits:
      bus.writeByte(r[i], bus.readToModify(r[i], 1) & (nibble | (form.upper ? 0x0f : 0xf0)));
      break;
    case Op.OrBits:
      bus.writeByte(r[i], bus.readToModify(r[i], 1) | nibble);
      break;
    case Op.EorBits:
      bus.writeByte(r[i], bus.readToModify(r[i], 1) ^ nibble);
      break;
    case Op.TestBits:
      logical(r, (bus.readByte(r[i]) & nibble) << 24);
      break;
    case Op.ExchangeByte: {
      // Assumed: the read is an ordinary one, and the address is taken before Ri changes.
      const loaded = bus.readByte(r[j]);
      bus.writeByte(r[j], r[i]);
      r[i] = loaded;
      break;
    }

    case Op.CopyFromDirect:
      bus.write(r[i], size, bus.read(constant, size));
      r[i] += size;
      break;
    case Op.CopyToDirect:
      bus.write(constant, size, bus.read(r[i], size));
      r[i] += size;
      break;
    case Op.PushDirect:
      cpu.push(bus.readWord(constant));
      break;
    case Op.PopDirect:
      bus.writeWord(constant, cpu.pop());
      break;
    case Op.PushMany:
      for (let bit = 0; bit < 8; bit++) if (constant & (1 << bit)) cpu.push(r[listedRegister(instruction, bit)]);
      break;
    case Op.PopMany:
      for (let bit = 0; bit < 8; bit++) if (constant & (1 << bit)) r[listedRegister(instruction, bit)] = cpu.pop();
      break;

    case Op.WriteDedicated:
      writeDedicated(cpu, j, r[i]);
      break;
    case Op.PushDedicated:
      cpu.push(registers.read(j));
      break;
    case Op.PopDedicated:
      // Assumed: when the loaded PS changes stacks, the old stack is the one that is popped.
      writeDedicated(cpu, j, cpu.pop());
      break;
    case Op.AndConditionCodes:
      writeDedicated(cpu, Slot.PS, r[Slot.PS] & (constant | ~CONDITION_CODES));
      break;
    case Op.OrConditionCodes:
      writeDedicated(cpu, Slot.PS, r[Slot.PS] | (constant & CONDITION_CODES));
      break;
    case Op.SetInterruptMask:
      writeDedicated(cpu, Slot.PS, (r[Slot.PS] & ~Status.Ilm) | (constant << Status.IlmShift));
      break;

    case Op.Interrupt:
      return cpu.hostCall?.(constant) ? next : exceptions.softwareInterrupt(constant, next);
    case Op.EmulatorInterrupt:
      return exceptions.emulatorInterrupt(next);
    case Op.ReturnFromInterrupt:
      return exceptions.leave();
    case Op.Coprocessor:
      // Assumed: like every trap, this one returns to the next instruction.
      return exceptions.enter(Vector.CoprocessorAbsent, next + 2);
    case Op.TransferResource:
      cpu.diagnostics.warn(
        'resource',
        () => `${form.mnemonic} finds no resource on channel ${constant}, and only adds 4 to R${i}.`,
      );
      r[i] += 4;
      break;
    default:
      cpu.diagnostics.warn('undefined', () => `Undefined instruction ${hex(opcode, 4)}.`);
      return exceptions.undefinedInstruction();
  }
  return next;
}

/** Stores the result of a logical operation, and sets the flags from the bits that are stored. */
function storeLogical(cpu: Cpu, address: number, size: AccessSize, result: number): void {
  cpu.bus.write(address, size, result);
  logical(cpu.registers.slots, result << (32 - 8 * size));
}

function writeDedicated(cpu: Cpu, slot: Slot, value: number): void {
  if (slot !== Slot.PS) {
    cpu.registers.write(slot, value);
    return;
  }
  cpu.registers.writeStatus(value);
  cpu.yield();
}

/**
 * Reports an instruction that is not allowed in its delay slot, and says whether to execute it all the same.
 * Assumed: an undefined opcode does nothing there, nor does one that needs a PC of its own. The others run as usual.
 */
export function toleratesInDelaySlot({ diagnostics }: Cpu, opcode: number): boolean {
  const { form } = decodeOpcode(opcode);
  if (opcode === ERASED) {
    diagnostics.fail('erased', 'The CPU is executing erased flash. Check the entry point and the vector table.');
  } else if (form.operation === Op.Undefined) {
    diagnostics.warn('slot', () => `Undefined instruction ${hex(opcode, 4)} in a delay slot does nothing.`);
  } else {
    diagnostics.warn('slot', () => `${form.mnemonic} is not allowed in a delay slot.`);
  }
  return form.bytes === 2 && !changesFlow(form);
}
