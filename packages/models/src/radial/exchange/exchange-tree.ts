import { Supply } from "../ac/supply.js";
import { ChangeSet } from "../evaluation/change-set.js";
import { SwitchState } from "../evaluation/switch-state.js";
import type { Choices } from "../feeder/choices.js";
import type { Feeder } from "../feeder/feeder.js";
import type { CurrentModel } from "../splitting/current-model.js";

/** A radial configuration with the current model's flows, changed by branch exchanges in the time of one loop. */
export class ExchangeTree extends SwitchState {
  /** Each bus's parent, or −1 for a root, and the branch between them. */
  readonly parent: Int32Array;
  readonly feed: Int32Array;
  /** The open branches that could be closed. An exchange puts the opened one in the slot of the closed one. */
  ties = new Int32Array(0);
  readonly slotOf: Int32Array;
  /** The changes since the state that `rollBack` returns to. */
  readonly unsaved: ChangeSet;

  /** The loop last traced: the buses whose feeds are on it, from the tie's tail upwards and then from its head. */
  readonly loop: Int32Array;
  length = 0;
  /** After `price`: the change in cost if each is opened, +∞ where none can be; and the loop's own totals. */
  readonly delta: Float64Array;
  loopCost = 0;
  loopResistance = 0;

  private readonly choices: Choices;
  private readonly model: CurrentModel;
  private readonly supply: Supply;
  /** The current in each bus's feed. */
  private readonly flow: Float64Array;
  /** A bus's place in `loop`, if that holds it there. */
  private readonly place: Int32Array;
  private tie = -1;
  private tailSide = 0;

  constructor(feeder: Feeder, choices: Choices, model: CurrentModel) {
    super(feeder);
    const { nodeCount, edgeCount } = feeder.graph;
    this.choices = choices;
    this.model = model;
    this.supply = new Supply(feeder);
    this.parent = this.supply.parent;
    this.feed = this.supply.feed;
    this.slotOf = new Int32Array(edgeCount);
    this.unsaved = new ChangeSet(edgeCount);
    this.loop = new Int32Array(2 * nodeCount);
    this.delta = new Float64Array(nodeCount);
    this.flow = new Float64Array(model.drawn.length);
    this.place = new Int32Array(nodeCount);
  }

  /** Takes on a radial configuration, and the model's currents as they are now. */
  load(closed: Uint8Array): void {
    const { supply, flow, parent, choices } = this;
    const { dimensions, drawn } = this.model;
    const { redundant } = this.feeder.banks;
    this.unsaved.clear();
    this.assign(closed);
    this.ties = choices.branches.filter((e) => !closed[e]);
    for (const [slot, e] of this.ties.entries()) this.slotOf[e] = slot;
    supply.traceAll(closed.map((state, e) => state & ~redundant[e]));
    flow.set(drawn);
    for (let i = supply.busCount - 1; i >= 0; i--) {
      const v = supply.buses[i];
      for (let d = 0; d < dimensions; d++) flow[dimensions * parent[v] + d] += flow[dimensions * v + d];
    }
  }

  /** Finds the loop that closing `tie` would make. */
  trace(tie: number): void {
    const { loop, parent, place } = this;
    let climbed = 0;
    for (let v = this.feeder.graph.tail[tie]; parent[v] >= 0; v = parent[v]) {
      place[v] = climbed;
      loop[climbed++] = v;
    }
    let length = climbed;
    let ancestor = this.feeder.graph.head[tie];
    for (; parent[ancestor] >= 0 && !(place[ancestor] < climbed && loop[place[ancestor]] === ancestor); ) {
      loop[length++] = ancestor;
      ancestor = parent[ancestor];
    }
    const shared = parent[ancestor] >= 0 ? climbed - place[ancestor] : 0;
    if (shared > 0) for (let i = climbed; i < length; i++) loop[i - shared] = loop[i];
    this.tie = tie;
    this.tailSide = climbed - shared;
    this.length = length - shared;
    this.work += length;
  }

  /** Traces the loop and prices it: moving the current I from side a to side b costs R_loop·|I|² − 2·I·(drop_a − drop_b). */
  price(tie: number): void {
    this.trace(tie);
    const { loop, length, tailSide, delta, flow, feed } = this;
    const { dimensions, resistance } = this.model;
    const { isFree } = this.choices;
    let total = resistance[tie];
    let cost = 0;
    for (let i = 0; i < length; i++) {
      total += resistance[feed[loop[i]]];
      delta[i] = isFree[feed[loop[i]]] ? 0 : Infinity;
    }
    for (let d = 0; d < dimensions; d += 2) {
      let active = 0;
      let reactive = 0;
      for (let i = 0; i < length; i++) {
        const at = dimensions * loop[i] + d;
        const r = resistance[feed[loop[i]]];
        const signed = i < tailSide ? r : -r;
        active += signed * flow[at];
        reactive += signed * flow[at + 1];
        cost += r * (flow[at] * flow[at] + flow[at + 1] * flow[at + 1]);
      }
      for (let i = 0; i < length; i++) {
        const at = dimensions * loop[i] + d;
        const twice = i < tailSide ? 2 : -2;
        delta[i] +=
          flow[at] * (total * flow[at] - twice * active) + flow[at + 1] * (total * flow[at + 1] - twice * reactive);
      }
    }
    this.work += length * (dimensions / 2 - 1);
    this.loopCost = cost;
    this.loopResistance = total;
  }

  /** The branch at a place on the traced loop. */
  branchAt(index: number): number {
    return this.feed[this.loop[index]];
  }

  /** How `operations` would change with the exchange at a place on the traced loop. */
  operationsAdded(index: number): number {
    const { present, banks } = this.feeder;
    const opened = this.branchAt(index);
    return (present[opened] ? banks.size[opened] : -1) - (present[this.tie] ? banks.size[this.tie] : -1);
  }

  /** Closes the traced tie, and opens the branch at a place on its loop. */
  exchange(index: number): void {
    const { loop, parent, feed, tie, tailSide, length } = this;
    const opened = this.branchAt(index);
    const first = index < tailSide ? 0 : tailSide;
    this.shiftFlow(index, first, index < tailSide ? tailSide : length);
    for (let i = index; i > first; i--) {
      parent[loop[i]] = loop[i - 1];
      feed[loop[i]] = feed[loop[i - 1]];
    }
    parent[loop[first]] = this.feeder.graph.tail[tie] + this.feeder.graph.head[tie] - loop[first];
    feed[loop[first]] = tie;
    this.slotOf[opened] = this.slotOf[tie];
    this.ties[this.slotOf[tie]] = opened;
    this.flip(tie);
    this.flip(opened);
    this.unsaved.toggle(tie);
    this.unsaved.toggle(opened);
  }

  /** Closes `tie` and opens `branch`, which must be on its loop. */
  swap(tie: number, branch: number): void {
    this.trace(tie);
    let index = 0;
    while (this.branchAt(index) !== branch) index++;
    this.exchange(index);
  }

  /** Returns to the state at which `unsaved` was last cleared. */
  rollBack(): void {
    const { unsaved } = this;
    for (let i = unsaved.list() - 1; i >= 0; i--) {
      if (this.closed[unsaved.listed[i]] || !unsaved.differs(unsaved.listed[i])) continue;
      this.trace(unsaved.listed[i]);
      // The saved state has no loop, so some branch of this one was open in it.
      let index = 0;
      while (!unsaved.differs(this.branchAt(index))) index++;
      this.exchange(index);
    }
    unsaved.clear();
  }

  /** The side from `first` up to `end` loses the current at `index`, the other side gains it. */
  private shiftFlow(index: number, first: number, end: number): void {
    const { loop, flow, length } = this;
    const { dimensions } = this.model;
    for (let d = 0; d < dimensions; d++) {
      const moved = flow[dimensions * loop[index] + d];
      for (let i = 0; i < first; i++) flow[dimensions * loop[i] + d] += moved;
      for (let i = end; i < length; i++) flow[dimensions * loop[i] + d] += moved;
      for (let i = index + 1; i < end; i++) flow[dimensions * loop[i] + d] -= moved;
      for (let i = index; i > first; i--) flow[dimensions * loop[i] + d] = moved - flow[dimensions * loop[i - 1] + d];
      flow[dimensions * loop[first] + d] = moved;
    }
  }
}
