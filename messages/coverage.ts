/** Of one source file. Lines count from 1, and each list is in order of them. */
export interface FileCoverage {
  readonly path: string;
  readonly lines: readonly { readonly line: number; readonly count: number }[];
  /** One for each conditional branch instruction. `index` numbers those of a line. */
  readonly branches: readonly {
    readonly line: number;
    readonly index: number;
    readonly taken: number;
    readonly notTaken: number;
  }[];
  readonly functions: readonly { readonly line: number; readonly name: string; readonly count: number }[];
}
