import { formatAddress } from '../emulator/core/format';
import { vectorName } from '../emulator/core/vectors';
import { isCall, type DecodedOpcode } from '../emulator/cpu/decoder';
import { Op } from '../emulator/cpu/operations';
import { Slot } from '../emulator/cpu/registers';
import type { ProgramSymbol } from '../firmware/debug-info';
import type { Target } from '../inspector/target';
import { callNode, IDLE, type CallNode } from './call-tree';

/** Past these, cycles go to the caller, and the oldest calls and interruptions are forgotten. */
const LIMITS = { depth: 200, nodes: 100_000, calls: 100_000, interrupted: 1000 };
/** A return is matched against so many of the latest calls, in case some were left by `longjmp`. */
const SEARCHED_CALLS = 100;

class Node {
  cycles = 0;
  /** By the address of the function, or the name of the heading. */
  readonly children = new Map<number | string, Node>();
  readonly depth: number;

  constructor(parent?: Node) {
    this.depth = parent ? parent.depth + 1 : 0;
  }
}

/** One flow of control: the main program, a handler, or a task. */
interface Flow {
  /** Where its cycles go, and what that is a child of. */
  node: Node;
  caller: Node;
  owner?: ProgramSymbol;
  readonly calls: { readonly returnAddress: number; readonly from: Pick<Flow, 'node' | 'caller' | 'owner'> }[];
  /** What the next instruction that is in no delay slot is the outcome of. */
  arrival?: 'call' | 'jump' | 'start' | 'return from interrupt';
  returnAddress: number;
}

/** Gives every cycle of one MCU to the chain of calls, or the interrupt, that spent it. */
export class Profiler {
  private readonly root = new Node();
  private nodeCount = 0;
  private flow = this.flowUnder(this.root);
  /** By their stack pointers, which is how a task is known again after a switch. */
  private readonly interrupted = new Map<number, Flow>();
  private readonly firstCycle: number;
  private chargedUpTo: number;
  private charged = 0;

  constructor(private readonly target: Target) {
    const { chip, board } = target;
    [this.firstCycle, this.chargedUpTo] = [board.runner.cycles, this.busyCycles];
    chip.cpu.exceptions.entering.add((vector) => this.enter(vector));
    chip.wasReset.add(() => {
      this.charge();
      this.interrupted.clear();
      this.flow = this.flowUnder(this.root);
    });
  }

  execute(address: number, { form }: DecodedOpcode): void {
    this.charge();
    if (this.target.chip.cpu.delayedTarget !== undefined) return;
    this.resumeIfReturned();
    const { flow } = this;
    const { owner } = flow;
    if (flow.arrival || (owner && (address < owner.address || address >= owner.address + owner.size)))
      this.arrive(address);

    if (isCall(form)) [flow.arrival, flow.returnAddress] = ['call', address + (form.delayed ? 4 : 2)];
    else if (form.operation === Op.Return || form.operation === Op.Jump) flow.arrival = 'jump';
    else if (form.operation === Op.ReturnFromInterrupt) flow.arrival = 'return from interrupt';
  }

  result(): CallNode {
    this.charge();
    const tree = this.describe('(root)', this.root);
    const idle = this.target.board.runner.cycles - this.firstCycle - this.charged;
    if (idle > 0) tree.children.push({ ...callNode(IDLE), cycles: idle });
    return tree;
  }

  private get busyCycles(): number {
    const { chip, board } = this.target;
    return chip.cpu.cycles - board.runner.cyclesSlept;
  }

  private charge(): void {
    const spent = this.busyCycles - this.chargedUpTo;
    this.flow.node.cycles += spent;
    this.chargedUpTo += spent;
    this.charged += spent;
  }

  private flowUnder(node: Node): Flow {
    return { node, caller: node, calls: [], arrival: 'start', returnAddress: 0 };
  }

  private childOf(parent: Node, key: number | string): Node {
    let child = parent.children.get(key);
    if (child || parent.depth >= LIMITS.depth || this.nodeCount >= LIMITS.nodes) return child ?? parent;
    this.nodeCount++;
    parent.children.set(key, (child = new Node(parent)));
    return child;
  }

  private arrive(address: number): void {
    const { flow } = this;
    const { arrival, calls, node, caller, owner } = flow;
    flow.arrival = undefined;
    if (arrival === 'call') {
      if (calls.length === LIMITS.calls) calls.splice(0, LIMITS.calls / 2);
      calls.push({ returnAddress: flow.returnAddress, from: { node, caller, owner } });
      flow.caller = node;
    }
    for (let back = 1; arrival === 'jump' && back <= Math.min(calls.length, SEARCHED_CALLS); back++) {
      if (calls[calls.length - back].returnAddress !== address) continue;
      Object.assign(flow, calls.splice(-back)[0].from);
      return;
    }

    // Without a symbol, a function is what was called, wherever it jumps.
    flow.owner = this.target.debugInfo.functionAt(address);
    if (flow.owner ?? owner ?? arrival !== 'jump')
      flow.node = this.childOf(flow.caller, flow.owner?.address ?? address);
  }

  private enter(vector: number): void {
    const { interrupted, target } = this;
    this.charge();
    this.resumeIfReturned();
    if (interrupted.size === LIMITS.interrupted) interrupted.delete([...interrupted.keys()][0]);
    interrupted.set(target.chip.cpu.registers.slots[Slot.SP], this.flow);
    const name = vectorName(vector);
    this.flow = this.flowUnder(this.childOf(this.root, `[vector ${vector}${name === undefined ? '' : `: ${name}`}]`));
  }

  private resumeIfReturned(): void {
    if (this.flow.arrival !== 'return from interrupt') return;
    const top = this.target.chip.cpu.registers.slots[Slot.SP];
    this.flow = this.interrupted.get(top) ?? this.flowUnder(this.root);
    this.interrupted.delete(top);
  }

  private describe(key: number | string, { cycles, children }: Node): CallNode {
    const { target } = this;
    const inner = [...children].map(([childKey, child]) => this.describe(childKey, child));
    if (typeof key === 'string') return { name: key, cycles, children: inner };
    const source = target.sourceAt(key);
    const name = target.debugInfo.nameOf(key) ?? formatAddress(key);
    return { name, path: source?.path ?? source?.buildPath, line: source?.line, cycles, children: inner };
  }
}
