// The peer of kernels.js. Usage: lemon-peer tree|arborescence NODES EDGES RUNS
// Standard input holds the tails and the heads as 32-bit integers, then the weights as doubles.
// Prints the least weight and the least CPU seconds of any run; building the graph is not timed.
#include <lemon/kruskal.h>
#include <lemon/min_cost_arborescence.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <string>
#include <vector>

template <typename Value>
std::vector<Value> readAll(size_t count) {
  std::vector<Value> values(count);
  if (std::fread(values.data(), sizeof(Value), count, stdin) != count) std::exit(1);
  return values;
}

template <typename Solve>
void report(int runs, Solve solve) {
  double weight = 0, seconds = 1e300;
  for (int run = 0; run < runs; run++) {
    const std::clock_t began = std::clock();
    weight = solve();
    seconds = std::min(seconds, double(std::clock() - began) / CLOCKS_PER_SEC);
  }
  std::printf("%.17g %.6f\n", weight, seconds);
}

int main(int count, char** words) {
  if (count != 5) return 2;
  const int nodes = std::atoi(words[2]), edges = std::atoi(words[3]), runs = std::atoi(words[4]);
  const auto tails = readAll<int>(edges), heads = readAll<int>(edges);
  const auto weights = readAll<double>(edges);
  using Graph = lemon::SmartDigraph;
  Graph graph;
  for (int v = 0; v < nodes; v++) graph.addNode();
  for (int e = 0; e < edges; e++) graph.addArc(graph.nodeFromId(tails[e]), graph.nodeFromId(heads[e]));
  Graph::ArcMap<double> cost(graph);
  for (int e = 0; e < edges; e++) cost[graph.arcFromId(e)] = weights[e];
  Graph::ArcMap<bool> chosen(graph);
  // Kruskal's algorithm ignores the arcs' direction.
  if (std::string(words[1]) == "tree") report(runs, [&] { return lemon::kruskal(graph, cost, chosen); });
  else report(runs, [&] { return lemon::minCostArborescence(graph, cost, graph.nodeFromId(0), chosen); });
}
