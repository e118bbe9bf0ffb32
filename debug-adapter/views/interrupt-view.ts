import type { Chip } from '../../emulator/chip/chip';
import { twoDigits } from '../../emulator/core/format';
import { toSeconds } from '../../emulator/core/time';
import { FIRST_PERIPHERAL_VECTOR, vectorName } from '../../emulator/core/vectors';
import { DISABLED_LEVEL, NMI_LEVEL, Vector } from '../../emulator/cpu/exceptions';
import { Status } from '../../emulator/cpu/registers';
import type { InfoNode } from '../../messages/insight';
import { formatCount, formatDuration } from '../../messages/units';

interface Source {
  readonly vector: number;
  readonly isPending: boolean;
  readonly isEnabled: boolean;
  readonly isRequesting: boolean;
  readonly level: number;
}

const levelRegisterOf = (vector: number): string => `ICR${twoDigits((vector - FIRST_PERIPHERAL_VECTOR) >> 1)}`;

/** Every interrupt source. Those that firmware has not touched are folded away. */
export function viewInterrupts(chip: Chip): InfoNode[] {
  const { interrupts, interruptRecords, io, cpu } = chip;
  const { nmiPending } = cpu.exceptions.state;
  const sources = interrupts.named.map(({ vector }): Source => {
    const lines = interrupts.all.filter((line) => line.vector === vector);
    return {
      vector,
      isPending: lines.some(({ flags }) => flags),
      isEnabled: lines.some(({ enables }) => enables),
      isRequesting: interrupts.requests.includes(vector),
      level: io.find(levelRegisterOf(vector))?.value ?? DISABLED_LEVEL,
    };
  });
  const all = [
    { vector: Vector.Nmi, isPending: nmiPending, isEnabled: true, isRequesting: nmiPending, level: NMI_LEVEL },
    ...sources,
  ];
  const isInUse = ({ vector, isEnabled, isRequesting, level }: Source): boolean => {
    const isAlwaysEnabled = vector === Vector.Nmi || vectorName(vector) === 'Delayed interrupt';
    // Two vectors share a level, so that says nothing while the other one accounts for it.
    const hasOwnLevel =
      vector !== Vector.Nmi &&
      level < DISABLED_LEVEL &&
      !sources.some((other) => other.vector === (vector ^ 1) && other.isEnabled);
    return (
      isRequesting || (isEnabled && !isAlwaysEnabled) || hasOwnLevel || Boolean(interruptRecords.of(vector)?.count)
    );
  };
  const describe = (chosen: Source[]): InfoNode[] => chosen.map((source) => describeSource(chip, source));
  const unused = describe(all.filter((source) => !isInUse(source)));
  return [
    ...describe(all.filter(isInUse)),
    { label: 'Not in use', description: String(unused.length), icon: 'folder', isFolded: true, children: unused },
  ];
}

/** What would keep its request from being accepted at this moment. */
function masksOf({ cpu }: Chip, { vector, level, isEnabled, isPending, isRequesting }: Source): string[] {
  const [status, { interruptMask }] = [cpu.get('ps'), cpu.registers];
  const { request } = cpu.exceptions;
  const isNmi = vector === Vector.Nmi;
  return [
    (!isEnabled || (isPending && !isRequesting)) && "the peripheral's enable bit",
    level === DISABLED_LEVEL && `${levelRegisterOf(vector)} = 31`,
    !isNmi && !(status & Status.I) && 'PS.I = 0',
    level < DISABLED_LEVEL && level >= interruptMask && `ILM = ${interruptMask}`,
    Boolean(status & Status.T) && 'PS.T = 1',
    !isNmi &&
      isRequesting &&
      request.vector !== vector &&
      request.level < DISABLED_LEVEL &&
      `${vectorName(request.vector) ?? ''}, which goes first`,
  ].filter((mask) => mask !== false);
}

function describeSource(chip: Chip, source: Source): InfoNode {
  const { vector, isPending, isEnabled, level } = source;
  const { count = 0, worstLatency = 0n } = chip.interruptRecords.of(vector) ?? {};
  const [label, masks, seconds] = [
    vectorName(vector) ?? String(vector),
    masksOf(chip, source),
    toSeconds(worstLatency),
  ];
  const latency = formatDuration(seconds, Math.max(1e-9, seconds / 100));
  const facts: [name: string, value: string][] = [
    ['Pending', isPending ? 'yes' : 'no'],
    ['Enabled', isEnabled ? 'yes' : 'no'],
    ['Level', vector === Vector.Nmi ? String(level) : `${level}, in ${levelRegisterOf(vector)}`],
    ['Masked by', masks.join(', ') || 'nothing'],
    ['Entered', formatCount(count, 'time')],
    ['Worst latency', count > 0 ? latency : 'none yet'],
  ];
  const summary = [
    isPending && 'pending',
    masks.length > 0 ? `masked by ${masks[0]}` : `level ${level}`,
    count > 0 && `${formatCount(count, 'time')}, worst ${latency}`,
  ];
  return {
    label,
    description: summary.filter(Boolean).join(' · '),
    tooltip: [`${label}, vector ${vector}`, ...facts.map((fact) => fact.join(': '))].join('\n'),
    icon: isPending ? (masks.length > 0 ? 'bell-slash' : 'bell-dot') : masks.length > 0 ? 'circle-slash' : 'bell',
    isFolded: true,
    children: facts.map(([name, description]) => ({ label: name, description, icon: 'blank' })),
  };
}
