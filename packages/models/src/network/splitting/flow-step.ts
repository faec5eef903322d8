import type { ProximalStep, StepBudget } from "@tree-admm/core";
import { TreeLaplacian } from "../../shared/graph/tree-laplacian.js";
import { Containment } from "../../shared/splitting/containment.js";
import { PARAMETERS } from "../parameters.js";
import type { LoadFlow } from "./load-flow.js";

const { flowStep: tuning } = PARAMETERS;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * The containment step with loads. An edge carries w · F at the cost w · curve(F), which is the perspective form and
 * needs no big M, and the flows deliver the loads. At node potentials u the edges separate: each takes the F that is
 * best at the price Δu, and its net cost joins c. The step maximises that dual by conjugate gradients, from the last u.
 */
export class FlowStep implements ProximalStep {
  private readonly flows: LoadFlow;
  private readonly containment: Containment;
  private readonly laplacian: TreeLaplacian;
  /** For each edge: the net cost of its flow, its w without that, and how fast w · F grows with Δu. */
  private readonly net: Float64Array;
  private readonly centre: Float64Array;
  private readonly conductance: Float64Array;
  private readonly potential: Float64Array;
  /** The dual's gradient: the load that each node still lacks. */
  private readonly lack: Float64Array;
  private readonly scaled: Float64Array;
  private readonly direction: Float64Array;
  private length = 1;

  constructor(flows: LoadFlow, copies: number, owner: Int32Array) {
    const { edgeCount, nodeCount } = flows.graph;
    this.flows = flows;
    this.containment = new Containment(flows.costs.slice(), copies, owner);
    this.laplacian = new TreeLaplacian(flows.graph, flows.roots);
    this.net = new Float64Array(edgeCount);
    this.centre = new Float64Array(edgeCount);
    this.conductance = new Float64Array(edgeCount);
    this.potential = new Float64Array(nodeCount);
    this.lack = new Float64Array(nodeCount);
    this.scaled = new Float64Array(nodeCount);
    this.direction = new Float64Array(nodeCount);
  }

  /** Inexact: it takes a few steps, since the next target differs anyway. Repeated calls converge. */
  solve(target: Float64Array, rho: number, relaxed: Float64Array, { tolerance }: StepBudget): boolean {
    const { containment, net, centre, lack, scaled, direction, flows } = this;
    const { sum, count, costs } = containment;
    containment.solve(target, rho, relaxed);
    for (let e = 0; e < net.length; e++) centre[e] = (sum[e] + net[e] / rho) / count[e];
    this.evaluate(rho);
    this.laplacian.choose(this.conductance);
    const enough = tolerance ** 2 * dot(flows.loads, flows.loads);
    direction.fill(0);
    for (let step = 0, before = Infinity; step < tuning.steps && dot(lack, lack) > enough; step++) {
      // Polak–Ribière, preconditioned.
      const stale = dot(lack, scaled);
      this.laplacian.solve(lack, scaled);
      const norm = dot(lack, scaled);
      const beta = Math.max(0, (norm - stale) / before);
      before = norm;
      for (let v = 0; v < direction.length; v++) direction[v] = scaled[v] + beta * direction[v];
      if (dot(lack, direction) <= 0) direction.set(scaled);
      this.searchLine(rho);
    }
    for (let e = 0; e < net.length; e++) costs[e] = flows.costs[e] + net[e];
    return containment.solve(target, rho, relaxed);
  }

  /** Moves along the direction until the dual's slope has fallen by half, by secants inside a bracket. */
  private searchLine(rho: number): void {
    const { potential, direction, lack } = this;
    const first = dot(lack, direction);
    let low = 0;
    let lowSlope = first;
    let high = Infinity;
    let highSlope = 0;
    for (let trial = 0, at = 0, next = this.length; trial < tuning.trials; trial++) {
      for (let v = 0; v < potential.length; v++) potential[v] += (next - at) * direction[v];
      at = next;
      this.evaluate(rho);
      const slope = dot(lack, direction);
      // The preconditioner is part of the Hessian, so a longer step helps only where no flow responds yet.
      this.length = Math.min(at, 1);
      if (Math.abs(slope) <= first / 2) return;
      if (slope > 0) {
        low = at;
        lowSlope = slope;
      } else {
        high = at;
        highSlope = slope;
      }
      const share = Math.min(0.9, Math.max(0.1, lowSlope / (lowSlope - highSlope)));
      next = high < Infinity ? low + share * (high - low) : 3 * at;
    }
  }

  /** The edges' flows and what the nodes then lack, with the targets that pull on each w held as they are. */
  private evaluate(rho: number): void {
    const { net, centre, conductance, potential, lack } = this;
    const { graph, loads, roots, curve, cableCosts: costs, resistances, capacities, meanLoad } = this.flows;
    const { tail, head, directed } = graph;
    const { count } = this.containment;
    const leastConductance = (tuning.leastConductance * meanLoad * meanLoad) / rho;
    lack.set(loads);
    for (let e = 0; e < net.length; e++) {
      const rise = potential[head[e]] - potential[tail[e]];
      net[e] = curve.netCost(costs[e], resistances[e], directed ? rise : Math.abs(rise), 0, capacities[e]);
      const stiffness = rho * count[e];
      const w = Math.max(0, Math.min(1, centre[e] - net[e] / stiffness));
      const carried = rise > 0 ? w * curve.flow : -w * curve.flow;
      lack[head[e]] -= carried;
      lack[tail[e]] += carried;
      conductance[e] =
        leastConductance + w * curve.response + (w > 0 && w < 1 ? (curve.flow * curve.flow) / stiffness : 0);
    }
    for (let i = 0; i < roots.length; i++) lack[roots[i]] = 0;
  }
}
