import { type Adjacency, adjacency } from "@tree-admm/core";
import { IncrementalEvaluator } from "../evaluation/incremental-evaluator.js";
import { SwitchState } from "../evaluation/switch-state.js";
import { joinBuses } from "../feeder/dead-sections.js";
import type { Feeder } from "../feeder/feeder.js";

/** What feeds a zone, in place of a link. */
export const DARK = -1;
const SOURCES = -2;

/**
 * A radial configuration that may leave buses dark. A zone is a set of buses that no link parts; zone 0 holds the
 * sources. A link is closed if it feeds a zone, keeps its present state between two dark zones, and is open otherwise.
 */
export class ZoneForest extends SwitchState {
  readonly exact: IncrementalEvaluator;
  /** Each link's branch, and the zones at its ends. */
  readonly links: Int32Array;
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly adjacent: Adjacency;
  /** For each zone: one of its buses, the worth of them all, and the link that feeds it or `DARK`. */
  readonly bus: number[];
  readonly worth: Float64Array;
  readonly feed: Int32Array;
  /** 1 for each zone with a load that must not be shed. */
  readonly staysFed: Uint8Array;
  /** The worth of the fed zones but 0. */
  served = 0;

  /** `base` holds the states of the other branches. Begins with every zone dark. */
  constructor(feeder: Feeder, links: Int32Array, base: Uint8Array) {
    super(feeder);
    const { graph, sources, banks } = feeder;
    const fixed = base.slice();
    for (const link of links) for (let e = link; e >= 0; e = banks.next[e]) fixed[e] = 0;
    const sets = joinBuses(feeder, (e) => fixed[e]);
    const number = new Int32Array(graph.nodeCount).fill(-1);
    this.bus = [];
    const zoneOf = (v: number) => {
      if (number[sets.find(v)] < 0) number[sets.find(v)] = this.bus.push(v) - 1;
      return number[sets.find(v)];
    };
    zoneOf(sources[0]);
    this.links = links;
    this.tail = links.map((e) => zoneOf(graph.tail[e]));
    this.head = links.map((e) => zoneOf(graph.head[e]));
    const nodeCount = this.bus.length;
    this.adjacent = adjacency({
      nodeCount,
      edgeCount: links.length,
      tail: this.tail,
      head: this.head,
      directed: false,
    });
    this.worth = new Float64Array(nodeCount);
    this.staysFed = new Uint8Array(nodeCount);
    for (const [v, worth] of feeder.worth.entries()) {
      if (number[sets.find(v)] < 0) continue;
      this.worth[zoneOf(v)] += worth;
      this.staysFed[zoneOf(v)] |= feeder.staysFed?.[v] ?? 0;
    }
    this.feed = new Int32Array(nodeCount).fill(DARK);
    this.feed[0] = SOURCES;
    this.exact = new IncrementalEvaluator(feeder, this);
    this.assign(fixed);
    for (const link of links.keys()) this.refresh(link);
  }

  isFed(zone: number): boolean {
    return this.feed[zone] !== DARK;
  }

  /** The zone that feeds a zone other than 0. */
  parent(zone: number): number {
    return this.tail[this.feed[zone]] + this.head[this.feed[zone]] - zone;
  }

  /** Whether the link is closed at present. */
  isPresent(link: number): boolean {
    return this.feeder.present[this.links[link]] === 1;
  }

  /** Whether the link is open, and has a fed end. */
  isBorder(link: number): boolean {
    return !this.closed[this.links[link]] && (this.isFed(this.tail[link]) || this.isFed(this.head[link]));
  }

  setFeed(zone: number, link: number): void {
    const { start, edge } = this.adjacent;
    this.served += this.worth[zone] * (Number(link !== DARK) - Number(this.isFed(zone)));
    this.feed[zone] = link;
    for (let slot = start[zone]; slot < start[zone + 1]; slot++) this.refresh(edge[slot]);
  }

  /** Feeds the zones that `closed` joins to the sources, by a breadth-first tree, and no others. */
  load(closed: Uint8Array): void {
    const { start, edge, node } = this.adjacent;
    this.feed.fill(DARK, 1);
    const queue = [0];
    for (const zone of queue) {
      for (let slot = start[zone]; slot < start[zone + 1]; slot++) {
        if (!closed[this.links[edge[slot]]] || this.isFed(node[slot])) continue;
        this.feed[node[slot]] = edge[slot];
        queue.push(node[slot]);
      }
    }
    this.served = queue.reduce((sum, zone) => sum + this.worth[zone], -this.worth[0]);
    for (const link of this.links.keys()) this.refresh(link);
  }

  private refresh(link: number): void {
    const a = this.feed[this.tail[link]];
    const b = this.feed[this.head[link]];
    const wanted = a === link || b === link || (a === DARK && b === DARK && this.isPresent(link));
    if (this.closed[this.links[link]] !== Number(wanted)) this.flip(this.links[link]);
  }
}
