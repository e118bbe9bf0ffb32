import { InputError } from '../../emulator/core/errors';
import type { Target } from '../../inspector/target';
import { spanOf } from '../../inspector/values/value';
import { hiddenCallsAt, locate, type BreakpointRequest } from './binding';
import { Verdict } from './conditions';

/** One place of a breakpoint. Every MCU that has the code stops at it. */
export interface Site {
  readonly breakpoint: Breakpoint;
  readonly mcu: number;
  readonly address: number;
  readonly verdict: Verdict;
  /** The inlined calls at the address that it comes before. */
  readonly hiddenCalls: number;
}

export interface Breakpoint {
  readonly id: number;
  readonly request: BreakpointRequest;
  readonly sites: Site[];
  line?: number;
  /** Why it has no site. */
  message?: string;
  /** How often it has been reached, going forwards, with its condition true. */
  hits: number;
}

const isInCode = ({ breakpoint: { request } }: Site): boolean =>
  request.kind !== 'data' && request.kind !== 'exception';

/** The user's breakpoints. They outlive a run, and are bound anew to the next. */
export class Breakpoints {
  /** A client replaces a whole group at a time: those of one file, all function breakpoints, and so on. */
  private readonly groups = new Map<string, Breakpoint[]>();
  /** For each MCU. */
  private byAddress: Map<number, Site[]>[] = [];
  private nextId = 1;
  private targets: readonly Target[] = [];

  addressesOn(mcu: number): number[] {
    return [...(this.byAddress.at(mcu)?.keys() ?? [])];
  }

  at(mcu: number, address: number): readonly Site[] | undefined {
    return this.byAddress.at(mcu)?.get(address);
  }

  /** Those that wait for something else than an instruction. */
  eventsOn(mcu: number): Site[] {
    return this.sitesOn(mcu).filter((site) => !isInCode(site));
  }

  /** One that is asked for again keeps its count. */
  replace(group: string, requests: readonly BreakpointRequest[]): Breakpoint[] {
    const hitsBefore = new Map(this.groups.get(group)?.map(({ request, hits }) => [JSON.stringify(request), hits]));
    const breakpoints = requests.map((request) =>
      this.bind(this.nextId++, request, hitsBefore.get(JSON.stringify(request))),
    );
    this.groups.set(group, breakpoints);
    this.index();
    return breakpoints;
  }

  /** Returns every breakpoint, as it now stands. */
  bindTo(targets: readonly Target[]): Breakpoint[] {
    this.targets = targets;
    for (const [group, breakpoints] of this.groups)
      this.groups.set(
        group,
        breakpoints.map(({ id, request }) => this.bind(id, request)),
      );
    this.index();
    return [...this.groups.values()].flat();
  }

  private sitesOn(mcu: number): Site[] {
    return [...this.groups.values()].flat().flatMap(({ sites }) => sites.filter((site) => site.mcu === mcu));
  }

  private bind(id: number, request: BreakpointRequest, hits = 0): Breakpoint {
    const breakpoint: Breakpoint = { id, request, sites: [], hits };
    /** Of several reasons, one from an MCU that has the code is the one to give. */
    const reasons: string[] = [];
    this.targets.forEach((target, mcu) => {
      if ('mcu' in request && request.mcu !== mcu) return;
      let isLocated = false;
      try {
        const { addresses, line } = locate(target, request, (name) => addressOfGlobal(target, name));
        isLocated = true;
        for (const address of addresses) {
          const hiddenCalls = hiddenCallsAt(target, address, request, line);
          // The condition of a data breakpoint is read wherever the access is made, so only globals are sure to be there.
          const verdict = new Verdict(request, () =>
            target.evaluatorAt(request.kind === 'data' ? undefined : address, hiddenCalls),
          );
          breakpoint.sites.push({ breakpoint, mcu, address, verdict, hiddenCalls });
        }
        breakpoint.line ??= line;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        reasons[isLocated ? 'unshift' : 'push'](error.message);
      }
    });
    if (breakpoint.sites.length === 0)
      breakpoint.message =
        reasons.at(0) ?? (this.targets.length > 0 ? 'This is not an address.' : 'The program is not loaded yet.');
    return breakpoint;
  }

  private index(): void {
    this.byAddress = this.targets.map((_, mcu) => {
      const index = new Map<number, Site[]>();
      for (const site of this.sitesOn(mcu).filter(isInCode))
        index.set(site.address, [...(index.get(site.address) ?? []), site]);
      return index;
    });
  }
}

export function addressOfGlobal(target: Target, name: string): number {
  const value = target.evaluatorAt(undefined).evaluate(name);
  if (value.storage.address === undefined) throw new InputError(`${name} is not in memory.`);
  return (value.storage.address + spanOf(value).offset) >>> 0;
}
