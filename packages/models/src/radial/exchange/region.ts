import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import type { ExchangeTree } from "./exchange-tree.js";

/** The ties that a step of the search works on, as slots of an `ExchangeTree`. */
export class TieRegion {
  readonly slots: Int32Array;
  size = 0;
  private readonly feeder: Feeder;
  private readonly tree: ExchangeTree;
  private readonly inCore: Uint8Array;
  private readonly queue: Int32Array;
  private readonly busMark: Float64Array;
  private readonly slotMark: Float64Array;
  private mark = 0;

  constructor(feeder: Feeder, choices: Choices, tree: ExchangeTree) {
    const { nodeCount } = feeder.graph;
    this.feeder = feeder;
    this.tree = tree;
    this.slots = new Int32Array(choices.freeCount);
    this.inCore = new Uint8Array(nodeCount);
    for (const v of choices.coreBuses) this.inCore[v] = 1;
    this.queue = new Int32Array(nodeCount);
    this.busMark = new Float64Array(nodeCount);
    this.slotMark = new Float64Array(choices.freeCount);
  }

  selectAll(): void {
    this.mark++;
    this.size = 0;
    for (let slot = 0; slot < this.tree.ties.length; slot++) this.add(slot);
  }

  /** Up to `most` ties, those nearest to `tie`. Circuits do not affect each other through a source. */
  selectNear(tie: number, most: number): void {
    const { queue, busMark, inCore, tree } = this;
    const { start, edge, node } = this.feeder.adjacent;
    const { tail, head } = this.feeder.graph;
    const mark = ++this.mark;
    this.size = 0;
    this.add(tree.slotOf[tie]);
    queue[0] = inCore[tail[tie]] ? tail[tie] : head[tie];
    busMark[queue[0]] = mark;
    let length = 1;
    for (let next = 0; next < length && this.size < most; next++) {
      for (let at = start[queue[next]]; at < start[queue[next] + 1]; at++) {
        if (tree.ties[tree.slotOf[edge[at]]] === edge[at]) this.add(tree.slotOf[edge[at]]);
        if (!inCore[node[at]] || busMark[node[at]] === mark) continue;
        busMark[node[at]] = mark;
        queue[length++] = node[at];
      }
    }
    tree.work += length;
  }

  add(slot: number): void {
    if (this.slotMark[slot] === this.mark) return;
    this.slotMark[slot] = this.mark;
    this.slots[this.size++] = slot;
  }

  /** The tie that a slot of the region holds now. */
  tie(position: number): number {
    return this.tree.ties[this.slots[position]];
  }
}
