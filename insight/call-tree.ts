/** A function as it was reached by one chain of calls, or a heading such as an interrupt. */
export interface CallNode {
  readonly name: string;
  readonly path?: string;
  readonly line?: number;
  /** Those spent in it, and not in its children. */
  cycles: number;
  readonly children: CallNode[];
}

export const IDLE = '(idle)';

export const callNode = (name: string, children: CallNode[] = []): CallNode => ({ name, cycles: 0, children });

const keyOf = ({ name, path, line }: CallNode): string => JSON.stringify([name, path, line]);

/** Adds one tree to another, which takes over its nodes. */
export function addTree(sum: CallNode, other: CallNode): void {
  sum.cycles += other.cycles;
  const known = new Map(sum.children.map((child) => [keyOf(child), child]));
  for (const child of other.children) {
    const twin = known.get(keyOf(child));
    if (twin) addTree(twin, child);
    else sum.children.push(child);
  }
}
