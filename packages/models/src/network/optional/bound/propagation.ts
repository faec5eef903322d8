import { Dijkstra } from "@tree-admm/projections";
import { type Chain, throughState } from "./chains.js";
import type { Core, CoreReach } from "./core.js";

/** One way of a chain, between two junctions. */
interface Link {
  readonly chain: Chain;
  readonly from: number;
  readonly to: number;
  readonly taken: Int32Array;
  /** The number of the state that runs through, among all states. */
  readonly through: number;
  /** For each limit on the distance: the way's length and, by the number of steps taken, how far out it may start. */
  readonly lengths: readonly number[];
  readonly latest: readonly Float64Array[];
}

/** Rules out the states that the others leave no tree for. */
export class Propagation {
  private readonly links: Link[];
  private readonly leaving = new Map<number, Link[]>();
  private readonly entering = new Map<number, Link[]>();
  private readonly reaches: readonly CoreReach[];
  private readonly routes: Dijkstra;

  constructor(
    private readonly core: Core,
    private readonly chains: readonly Chain[],
  ) {
    const { nodeCount, edgeCount } = core.arcs;
    const unlimited = (): CoreReach => ({
      lengths: new Float64Array(edgeCount / 2),
      earliest: new Float64Array(nodeCount),
      latest: new Float64Array(nodeCount),
    });
    this.reaches = core.reaches.length > 0 ? core.reaches : [unlimited()];
    this.routes = new Dijkstra(nodeCount);
    this.links = chains.flatMap((chain) => [0, 1].map((way) => this.linkOf(chain, way)));
    for (const link of this.links) {
      if (!this.leaving.get(link.from)?.push(link)) this.leaving.set(link.from, [link]);
      if (!this.entering.get(link.to)?.push(link)) this.entering.set(link.to, [link]);
    }
  }

  /** Clears entries of `allowed` until nothing more follows. Returns false if no tree is left. */
  narrow(allowed: Uint8Array): boolean {
    for (let before = Infinity, count = sumOf(allowed); count < before; before = count, count = sumOf(allowed)) {
      for (let r = 0; r < this.reaches.length; r++) this.keepWithinReach(r, allowed);
      for (const [v, links] of this.entering) if (!this.enterOnce(v, links, allowed)) return false;
      if (this.chains.some((chain) => choicesOf(chain, allowed) === 0)) return false;
    }
    return true;
  }

  private linkOf(chain: Chain, way: number): Link {
    const { nodes, arcs } = chain.ways[way];
    const lengths: number[] = [];
    const latest = this.reaches.map((reach, r) => {
      const own = new Float64Array(nodes.length).fill(Infinity);
      lengths[r] = 0;
      for (let i = 0; i < arcs.length; i++) {
        lengths[r] += reach.lengths[arcs[i] >> 1];
        own[i + 1] = Math.min(own[i], reach.latest[nodes[i + 1]] - lengths[r]);
      }
      return own;
    });
    const through = chain.firstState + throughState(chain, way);
    return { chain, from: nodes[0], to: nodes[arcs.length], taken: chain.taken[way], through, lengths, latest };
  }

  /** A state needs a route to the junctions that it starts from, which is short enough for all that it feeds. */
  private keepWithinReach(r: number, allowed: Uint8Array): void {
    const { routes, leaving } = this;
    const { distance } = routes;
    routes.reset();
    for (const v of leaving.keys()) if (this.core.isSource[v]) routes.relax(v, this.reaches[r].earliest[v], -1, -1);
    while (routes.heap.size > 0) {
      const v = routes.heap.pop();
      for (const { to, through, lengths } of leaving.get(v) ?? [])
        if (allowed[through]) routes.relax(to, distance[v] + lengths[r], v, -1);
    }
    for (const { chain, from, taken, latest } of this.links) {
      for (let s = 0; s < taken.length; s++)
        if (distance[from] > latest[r][taken[s]]) allowed[chain.firstState + s] = 0;
    }
  }

  /** One chain at most runs into a junction, and exactly one into a required one. */
  private enterOnce(v: number, links: readonly Link[], allowed: Uint8Array): boolean {
    const open = links.filter(({ through }) => allowed[through]);
    const isNeeded = this.core.required[v] === 1 && !this.core.isSource[v];
    const sure = isNeeded && open.length === 1 ? open[0] : open.find(({ chain }) => choicesOf(chain, allowed) === 1);
    if (!sure) return open.length > 0 || !isNeeded;
    for (const { through } of open) allowed[through] = 0;
    allowed.fill(0, sure.chain.firstState, sure.chain.firstState + sure.chain.costs.length);
    allowed[sure.through] = 1;
    return true;
  }
}

function sumOf(flags: Uint8Array, first = 0, end = flags.length): number {
  let sum = 0;
  for (let i = first; i < end; i++) sum += flags[i];
  return sum;
}

/** How many states the chain has left. */
export const choicesOf = ({ firstState, costs }: Chain, allowed: Uint8Array): number =>
  sumOf(allowed, firstState, firstState + costs.length);
