/** The branches that have changed state an odd number of times since the last `clear`. */
export class ChangeSet {
  /** After `list`, its first entries are those branches. */
  readonly listed: Int32Array;
  private readonly touched: Int32Array;
  private count = 0;
  /** 0 for a branch that is not in `touched`, else 1 + whether it differs. */
  private readonly state: Uint8Array;

  constructor(branchCount: number) {
    this.listed = new Int32Array(branchCount);
    this.touched = new Int32Array(branchCount);
    this.state = new Uint8Array(branchCount);
  }

  toggle(branch: number): void {
    if (this.state[branch] === 0) this.touched[this.count++] = branch;
    this.state[branch] = this.state[branch] === 2 ? 1 : 2;
  }

  differs(branch: number): boolean {
    return this.state[branch] === 2;
  }

  /** Lists them in `listed`, and returns their number. */
  list(): number {
    let length = 0;
    for (let i = 0; i < this.count; i++) if (this.differs(this.touched[i])) this.listed[length++] = this.touched[i];
    return length;
  }

  clear(): void {
    for (let i = 0; i < this.count; i++) this.state[this.touched[i]] = 0;
    this.count = 0;
  }
}
