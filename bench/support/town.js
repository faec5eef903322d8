import { Random } from "@tree-admm/core";

const BLOCK = 120;
const HOUSES_PER_STREET = 6;
const ORIGIN = [500_000, 5_500_000];

const onMap = ([x, y]) => [x + ORIGIN[0], y + ORIGIN[1]].map((value) => Math.round(100 * value) / 100);
const feature = (type, coordinates, properties) => ({ type: "Feature", properties, geometry: { type, coordinates } });
const layer = (features) => ({
  type: "FeatureCollection",
  crs: { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::25832" } },
  features,
});

/**
 * A made-up town as GeoJSON layers: a crooked grid of bent streets, houses along them, and a plant at one corner. The
 * avenues run right through the town, so they meet the side streets at inner vertices, and some ends miss by 4 cm.
 */
export function makeTown(buildingCount, seed = 1) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.next();
  const side = Math.ceil(Math.sqrt(buildingCount / (1.4 * HOUSES_PER_STREET))) + 1;
  const corners = Array.from({ length: side }, (_, row) =>
    Array.from({ length: side }, (_, column) => [BLOCK * column + between(-18, 18), BLOCK * row + between(-18, 18)]),
  );
  const stretches = [];
  const stretch = (from, to) => {
    const path = [from, [0, 1].map((axis) => (from[axis] + to[axis]) / 2 + between(-9, 9)), to];
    stretches.push(path);
    return path;
  };
  const streets = corners.flatMap((own, row) => {
    const avenue = [own[0], ...own.slice(1).flatMap((corner, i) => stretch(own[i], corner).slice(1))];
    const crossing = (corners[row + 1] ?? []).flatMap(([x, y], column) => {
      if (column > 0 && random.below(4) === 0) return [];
      const path = stretch(own[column], [x, y - (random.below(5) === 0 ? 0.04 : 0)]);
      return feature("LineString", path.map(onMap), { name: `Street ${column + 1}`, trench_eur_per_m: 250 });
    });
    return [
      feature("LineString", avenue.map(onMap), { name: `Avenue ${row + 1}`, trench_eur_per_m: 400 }),
      ...crossing,
    ];
  });

  const plots = stretches.flatMap((path) =>
    Array.from({ length: HOUSES_PER_STREET }, (_, place) => ({ path, place, order: random.next() })),
  );
  const taken = new Set(plots.toSorted((a, b) => a.order - b.order).slice(0, buildingCount));
  const buildings = plots
    .filter((plot) => taken.has(plot))
    .map(({ path: [from, bend, to], place }, i) => {
      const [end, share] = [[from, to, from][place >> 1], [0.5, 0.5, 0.05][place >> 1]];
      const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      const along = [0, 1].map((axis) => (to[axis] - from[axis]) / length);
      const aside = (place % 2 === 0 ? 1 : -1) * between(14, 22);
      const at = (u, v) =>
        onMap([0, 1].map((k) => bend[k] + share * (end[k] - bend[k]) + u * along[k] + v * (k ? along[0] : -along[1])));
      const ring = [at(-6, aside - 4), at(6, aside - 4), at(6, aside + 4), at(-6, aside + 4), at(-6, aside - 4)];
      return feature("Polygon", [ring], { name: `House ${i + 1}`, load_kw: Math.round(between(8, 40)) });
    });
  const plant = feature("Point", onMap([corners[0][0][0] - 30, corners[0][0][1] - 25]), { name: "Plant" });
  return { streets: layer(streets), buildings: layer(buildings), plant: layer([plant]) };
}
