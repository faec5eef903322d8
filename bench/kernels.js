import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Random } from "@tree-admm/core";
import { arborescence, spanningTree } from "@tree-admm/projections";
import { figure, printTable } from "./table.js";

const PEER_SOURCE = fileURLToPath(new URL("lemon-peer.cpp", import.meta.url));
const RUNS = 10;

/** Kind, nodes, edges, and how often the peer runs: its largest arborescence takes many seconds. */
const CASES = [
  ["tree", 10_000, 100_000, RUNS],
  ["arborescence", 10_000, 100_000, RUNS],
  ["tree", 100_000, 1_000_000, RUNS],
  ["arborescence", 100_000, 1_000_000, 1],
];

/** Uniform edges and weights, with a random tree from node 0 among them so that a solution exists. */
function randomInput(nodeCount, edgeCount, directed) {
  const random = new Random(1);
  const places = Int32Array.from({ length: edgeCount }, (_, e) => e);
  random.shuffle(places);
  const head = places.map((place) => (place < nodeCount - 1 ? place + 1 : random.below(nodeCount)));
  const tail = places.map((place) => random.below(place < nodeCount - 1 ? place + 1 : nodeCount));
  const weights = Float64Array.from(places, () => random.next());
  return { graph: { nodeCount, edgeCount, tail, head, directed }, weights };
}

function cpuSeconds(work) {
  const began = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1e6;
}

/** Each run prepares the projection anew, so that it learns nothing from the one before. */
function runOurs({ graph, weights }) {
  const out = new Uint8Array(graph.edgeCount);
  const runs = Array.from({ length: RUNS }, () => {
    let projection;
    const preparing = cpuSeconds(() => {
      projection = graph.directed ? arborescence(graph, { root: 0 }) : spanningTree(graph);
    });
    const projecting = cpuSeconds(() => projection.project(weights, out));
    return { projecting, whole: preparing + projecting };
  });
  const least = (key) => Math.min(...runs.map((run) => run[key]));
  const weight = weights.reduce((sum, value, e) => sum + value * out[e], 0);
  return { weight, projecting: least("projecting"), whole: least("whole") };
}

/** The peer's executable, or null where it cannot be built. */
function buildPeer(folder) {
  const peer = join(folder, "lemon-peer");
  const { status } = spawnSync("g++", ["-O3", "-DNDEBUG", "-std=c++17", PEER_SOURCE, "-o", peer, "-llemon"]);
  if (status === 0) return peer;
  console.log("\nLEMON's columns are empty: its peer needs g++ and LEMON (on Debian: apt install g++ liblemon-dev).");
  return null;
}

function runPeer(peer, kind, { graph, weights }, runs) {
  const input = Buffer.concat([graph.tail, graph.head, weights].map(({ buffer }) => Buffer.from(buffer)));
  const words = [kind, graph.nodeCount, graph.edgeCount, runs].map(String);
  const { status, stdout, stderr } = spawnSync(peer, words, { input, encoding: "utf8" });
  if (status !== 0) throw new Error(`the LEMON peer failed: ${stderr}`);
  const [weight, seconds] = stdout.split(" ").map(Number);
  return { weight, seconds };
}

function compare(peer, [kind, nodes, edges, peerRuns]) {
  const input = randomInput(nodes, edges, kind === "arborescence");
  const ours = runOurs(input);
  const theirs = peer ? runPeer(peer, kind, input, peerRuns) : { weight: ours.weight, seconds: Number.NaN };
  if (Math.abs(theirs.weight / ours.weight - 1) > 1e-9) {
    throw new Error(`the ${kind} weighs ${ours.weight}, and LEMON's ${theirs.weight}`);
  }
  const milliseconds = [ours.projecting, ours.whole, theirs.seconds].map((seconds) => figure(1e3 * seconds));
  return [kind, nodes, edges, ...milliseconds, figure(theirs.seconds / ours.whole)];
}

/** The two exact kernels beside LEMON's Kruskal and MinCostArborescence, on the same input and with the same answer. */
export default async function ({ quick }) {
  const folder = mkdtempSync(join(tmpdir(), "tree-admm-"));
  try {
    const peer = buildPeer(folder);
    printTable(
      `Kernels beside LEMON: CPU milliseconds, the least of up to ${RUNS} runs`,
      ["Minimum", "Nodes", "Edges", "Project", "Prepare and project", "LEMON", "LEMON / prepare and project"],
      CASES.slice(0, quick ? 2 : undefined).map((item) => compare(peer, item)),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
