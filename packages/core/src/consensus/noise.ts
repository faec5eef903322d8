import { InputError } from "../errors.js";
import type { AgentPlugin } from "./contracts.js";
import type { Share } from "./share.js";
import { agentPluginFor } from "./split.js";

/** Noisy costs lie on a grid, since the last bits of a floating-point sum would betray the cost in it. */
const STEPS_PER_SCALE = 1024;

/** In [0, 1), from the system's secure generator: a seed would let others subtract the noise. */
function secretUniform(): number {
  const [high, low] = crypto.getRandomValues(new Uint32Array(2));
  return ((high >>> 11) * 2 ** 32 + low) / 2 ** 53;
}

function mapCosts(share: Share, plugins: readonly AgentPlugin[], change: (cost: number) => number): unknown {
  const plugin = agentPluginFor(plugins, share.model);
  if (plugin.mapCosts) return plugin.mapCosts(share, change);
  throw new InputError(`is added to the costs of edges, which the agents of a ${share.model} model lack`, "noise");
}

/**
 * The share with Laplace noise of this scale for each of its edges' costs. It keeps the true costs too, but its agent
 * works with the noisy ones alone. Noise is drawn once, so a share that has some is returned as it is.
 * Give `uniform` only for experiments that must be repeatable.
 */
export function addNoise(share: Share, scale: number, plugins: readonly AgentPlugin[], uniform = secretUniform): Share {
  if (!(scale > 0 && scale < Infinity)) throw new InputError(`must be above 0, not ${scale}`, "noise");
  if (share.noise?.scale === scale) return share;
  if (share.noise) {
    const cause = `the share of agent ${share.agent} has noise of scale ${share.noise.scale} already`;
    throw new InputError(`${cause}, and a second draw would reveal more`, "noise");
  }
  // The difference of two geometric variables has the discrete Laplace distribution.
  const geometric = (): number => Math.floor(-STEPS_PER_SCALE * Math.log1p(-uniform()));
  const steps: number[] = [];
  mapCosts(share, plugins, (cost) => {
    steps.push(geometric() - geometric());
    return cost;
  });
  return { ...share, noise: { scale, steps } };
}

/** The share without its true costs, if it has noise. All that leaves a host must be computed from this. */
export function noisyShare(share: Share, plugins: readonly AgentPlugin[]): Share {
  if (!share.noise?.steps) return share;
  const { scale, steps } = share.noise;
  const step = scale / STEPS_PER_SCALE;
  let count = 0;
  const data = mapCosts(share, plugins, (cost) => step * (Math.round(cost / step) + (steps[count++] ?? 0)));
  if (count !== steps.length) {
    throw new InputError(`must have a number for each of the ${count} costs, not ${steps.length}`, "noise.steps");
  }
  return { ...share, data, noise: { scale } };
}
