// A rule as one linear row: only a few of a wind farm's cables may cross a pipeline that runs north and south.
import { InputError } from "@tree-admm/core";

/** @type {import("@tree-admm/core").TermPlugin<import("@tree-admm/core").RowTerm>} */
export const pipeline = {
  name: "pipeline",
  description: "At most `most` edges cross the line at `x`",
  prepare({ edgeCount, tail, head }, { x = 2800, most = 2 }, { positions }) {
    if (positions.includes(undefined)) throw new InputError("needs a position for every node");
    const isEast = positions.map((position) => Number(position?.x) > Number(x));
    const edges = Array.from({ length: edgeCount }, (_, e) => e).filter((e) => isEast[tail[e]] !== isEast[head[e]]);
    return { rows: [{ edges, upper: Number(most) }] };
  },
};

export default { terms: [pipeline] };
