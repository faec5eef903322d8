// The sensor model restated from its definition, sharing no code with it.

const metres = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** The lifetime under `parents` (a map of ids), or null if that is no tree within the limits. */
export function lifetimeOf(field, parents) {
  const byId = new Map(field.nodes.map((node) => [node.id, node]));
  const received = new Map(field.nodes.map(({ id }) => [id, 0]));
  const links = new Map(received);
  const own = (id) => byId.get(id).traffic ?? field.traffic ?? 4000;
  for (const [id, parent] of parents) {
    for (const end of [id, parent]) links.set(end, links.get(end) + 1);
    let hops = 0;
    for (let at = id; parents.has(at); ) {
      at = parents.get(at);
      if (++hops > (field.hops ?? parents.size)) return null;
      received.set(at, received.get(at) + own(id));
    }
  }
  if (Math.max(...links.values()) > (field.maxDegree ?? Infinity)) return null;
  const lifetimes = [...parents].map(([id, parent]) => {
    const d = metres(byId.get(id), byId.get(parent));
    const amplifier = d < Math.sqrt(10 / 0.0013) ? 10e-12 * d ** 2 : 0.0013e-12 * d ** 4;
    const joules = (received.get(id) + own(id)) * (50e-9 + amplifier) + received.get(id) * 50e-9;
    return (byId.get(id).battery ?? field.battery ?? 2) / joules;
  });
  return Math.min(...lifetimes);
}

/** The longest lifetime over all choices of parents, or null. */
export function longestLifetime(field) {
  const sensors = field.nodes.filter(({ id }) => !field.sinks.includes(id));
  const parents = new Map();
  const choose = (next) => {
    if (next === sensors.length) return lifetimeOf(field, parents) ?? 0;
    const sensor = sensors[next];
    const heard = field.nodes.filter((node) => node !== sensor && metres(node, sensor) <= (field.range ?? Infinity));
    return heard.reduce((best, { id }) => {
      parents.set(sensor.id, id);
      return Math.max(best, choose(next + 1));
    }, 0);
  };
  return choose(0) || null;
}
