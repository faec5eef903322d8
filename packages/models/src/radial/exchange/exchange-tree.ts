import { CycleFlows } from "../../shared/graph/cycle-flows.js";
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
  /** Where the current in each bus's feed is kept. A branch keeps its place when it is turned over. */
  readonly parentSlot: Int32Array;
  /** The open branches that could be closed. An exchange puts the opened one in the slot of the closed one. */
  ties = new Int32Array(0);
  readonly slotOf: Int32Array;
  /** The changes since the state that `rollBack` returns to. */
  readonly unsaved: ChangeSet;

  /** The loop last traced: the buses whose feeds are on it, from the tie's tail up to `apex` and down to its head. */
  readonly loop: Int32Array;
  readonly slots: Int32Array;
  length = 0;
  apex = 0;
  /** After `price`: the change in cost if each is opened, +∞ where none can be; and the loop's own totals. */
  readonly delta: Float64Array;
  loopCost = 0;
  loopResistance = 0;

  private readonly choices: Choices;
  private readonly model: CurrentModel;
  private readonly supply: Supply;
  /** The currents: active and reactive in turn, for each scenario. */
  private flows: CycleFlows[] = [];
  /** A bus's place in `loop`, if that holds it there. */
  private readonly place: Int32Array;
  private tie = -1;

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
    this.slots = new Int32Array(nodeCount);
    this.parentSlot = new Int32Array(nodeCount);
    this.place = new Int32Array(nodeCount);
  }

  /** Takes on a radial configuration, and the model's currents as they are now. */
  load(closed: Uint8Array): void {
    const { supply, parent, parentSlot, choices } = this;
    const { dimensions, drawn } = this.model;
    const { redundant } = this.feeder.banks;
    this.unsaved.clear();
    this.assign(closed);
    this.ties = choices.branches.filter((e) => !closed[e]);
    for (const [slot, e] of this.ties.entries()) this.slotOf[e] = slot;
    supply.traceAll(closed.map((state, e) => state & ~redundant[e]));
    for (let v = 0; v < parentSlot.length; v++) parentSlot[v] = v;
    const loads = new Float64Array(parent.length);
    this.flows = Array.from({ length: dimensions }, (_, d) => {
      for (let v = 0; v < loads.length; v++) loads[v] = drawn[dimensions * v + d];
      const flows = new CycleFlows(this, loads);
      flows.reset({ order: supply.buses.subarray(0, supply.busCount), parent, rootCount: 0 });
      return flows;
    });
  }

  /** Finds the loop that closing `tie` would make. */
  trace(tie: number): void {
    const { loop, slots, parent, parentSlot, place } = this;
    let climbed = 0;
    for (let v = this.feeder.graph.tail[tie]; parent[v] >= 0; v = parent[v]) {
      place[v] = climbed;
      loop[climbed++] = v;
    }
    // The way up from the head is noted from the far end, which leaves it in the order of the way down.
    let first = loop.length;
    let ancestor = this.feeder.graph.head[tie];
    for (; parent[ancestor] >= 0 && !(place[ancestor] < climbed && loop[place[ancestor]] === ancestor); ) {
      loop[--first] = ancestor;
      ancestor = parent[ancestor];
    }
    let length = parent[ancestor] >= 0 ? place[ancestor] : climbed;
    this.apex = length;
    while (first < loop.length) loop[length++] = loop[first++];
    for (let i = 0; i < length; i++) slots[i] = parentSlot[loop[i]];
    this.tie = tie;
    this.length = length;
    this.work += length + climbed - this.apex;
  }

  /** Traces the loop and prices it: moving the current I from side a to side b costs R_loop·|I|² − 2·I·(drop_a − drop_b). */
  price(tie: number): void {
    this.trace(tie);
    const { loop, slots, length, apex, delta, flows, feed } = this;
    const { dimensions, resistance } = this.model;
    const { isFree } = this.choices;
    let total = resistance[tie];
    let cost = 0;
    for (let i = 0; i < length; i++) {
      total += resistance[feed[loop[i]]];
      delta[i] = isFree[feed[loop[i]]] ? 0 : Infinity;
    }
    for (let d = 0; d < dimensions; d += 2) {
      const active = flows[d].flow;
      const reactive = flows[d + 1].flow;
      let activeDrop = 0;
      let reactiveDrop = 0;
      for (let i = 0; i < length; i++) {
        const p = active[slots[i]];
        const q = reactive[slots[i]];
        const r = resistance[feed[loop[i]]];
        const signed = i < apex ? r : -r;
        activeDrop += signed * p;
        reactiveDrop += signed * q;
        cost += r * (p * p + q * q);
      }
      for (let i = 0; i < length; i++) {
        const p = active[slots[i]];
        const q = reactive[slots[i]];
        const twice = i < apex ? 2 : -2;
        delta[i] += p * (total * p - twice * activeDrop) + q * (total * q - twice * reactiveDrop);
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
    const { loop, slots, parent, feed, parentSlot, flows, tie } = this;
    const opened = this.branchAt(index);
    for (let d = 0; d < flows.length; d++) flows[d].exchange(this, index);
    // The buses from the opened branch to the tie's end are now fed from that side.
    const end = index < this.apex ? 0 : this.length - 1;
    const step = index < this.apex ? -1 : 1;
    for (let i = index; i !== end; i += step) {
      parent[loop[i]] = loop[i + step];
      feed[loop[i]] = feed[loop[i + step]];
      parentSlot[loop[i]] = slots[i + step];
    }
    parent[loop[end]] = this.feeder.graph.tail[tie] + this.feeder.graph.head[tie] - loop[end];
    feed[loop[end]] = tie;
    parentSlot[loop[end]] = slots[index];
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
}
