import type { Work } from "../contracts/model.js";

/** A model's part in branch and bound. */
export interface Brancher {
  /**
   * Bounds the node that the decisions in `path` lead to, and offers the trees that it meets. Returns one further
   * decision for each child, in the order in which to explore them. Together the children hold every tree of the node
   * that costs at most `limit`, beats the best tree and has not been offered.
   * A decision must mean the same in every worker, and any path may come first. The search yields after each node.
   */
  expand(path: readonly number[], limit: number): Generator<void, readonly number[], void>;
}

interface BranchNode {
  readonly path: readonly number[];
  readonly limit: number;
}

/** One worker's open nodes, as plain JSON. It replaces the worker's earlier status, so one that is lost does no harm. */
export interface NodeStatus {
  /** The nodes that others may take, or have taken. */
  readonly open: readonly BranchNode[];
  /** The keys of the nodes that it has taken from others, and of those among them whose subtree is done. */
  readonly taken: readonly string[];
  readonly closed: readonly string[];
  /** How many nodes it has bounded. */
  readonly expanded: number;
  /** From worker 0: how many nodes each helper may have bounded by now. */
  readonly quota: number;
}

/** A subtree that this worker answers for. It is done when nothing is left on its stack, in work or with others. */
interface SubtreeTask {
  readonly root: BranchNode;
  /** The deepest last. */
  stack: BranchNode[];
  stolen: BranchNode[];
  expanding: boolean;
}

const keyOf = ({ path, limit }: BranchNode): string => `${limit} ${path.join()}`;
const isDone = ({ stack, stolen, expanding }: SubtreeTask): boolean => !expanding && stack.length + stolen.length === 0;
const newTask = (root: BranchNode): SubtreeTask => ({ root, stack: [], stolen: [], expanding: true });

/**
 * Depth-first branch and bound with work stealing. Each worker shows the others its shallowest open nodes. A stolen node
 * stays open at its owner until the thief reports it closed, and returns to the owner's stack if the thief is lost.
 */
export class NodePool {
  /** Whether other workers may take part, so that they wait until the model has begun to branch. */
  shared = false;
  /** Whether this worker only takes nodes from others. The model then calls `helpWith` in place of a search. */
  helping = false;
  /** Whether the last slice only waited for another worker. */
  idle = false;
  /** Whether the status has changed, since it was last read, in a way that another worker may be waiting for. */
  changed = false;
  /** How many nodes all workers have bounded, as far as this one knows. */
  expandedByAll = 0;
  private self = 0;
  private ownerIsGone = false;
  private expanded = 0;
  private quota = 0;
  private searches: Work | null = null;
  private brancher: Brancher | null = null;
  private helpingStep: Work | null = null;
  private own: SubtreeTask | null = null;
  private taken: SubtreeTask[] = [];
  private readonly peers = new Map<number, NodeStatus>();

  /** Makes this the pool of one of several workers, of which worker 0 owns the search tree. */
  join(worker: number): void {
    this.self = worker;
    this.shared = true;
    this.helping = worker > 0;
  }

  /** Whether the model has begun a shared search, or can help with one. */
  get active(): boolean {
    return this.shared && (this.own ?? this.brancher) !== null;
  }

  status(): NodeStatus {
    const tasks = this.tasks();
    const shown = tasks.flatMap(({ stack }) => stack).slice(0, this.mostShown);
    this.changed = false;
    return {
      open: [...tasks.flatMap(({ stolen }) => stolen), ...shown],
      taken: this.taken.map(({ root }) => keyOf(root)),
      closed: this.taken.filter(isDone).map(({ root }) => keyOf(root)),
      expanded: this.expanded,
      quota: this.quota,
    };
  }

  /** Takes a worker's status, or null once it is lost. Adopt its best tree first: it closed its nodes against that. */
  receive(worker: number, status: NodeStatus | null): void {
    const before = this.peers.get(worker);
    if (status && before) this.expandedByAll += Math.max(0, status.expanded - before.expanded);
    if (status) this.peers.set(worker, status);
    else this.peers.delete(worker);
    if (worker === 0) this.ownerIsGone = !status;
    const peers = [...this.peers.values()];
    const wanted = new Set(peers.flatMap(({ open }) => open.map(keyOf)));
    const closed = new Set(peers.flatMap((peer) => peer.closed));
    const taken = new Set(peers.flatMap((peer) => peer.taken));
    // Of two workers that took one node at the same time, the first keeps it.
    const yielded = new Set([...this.peers].flatMap(([peer, status]) => (peer < this.self ? status.taken : [])));
    const kept = this.taken.filter((task) => {
      const key = keyOf(task.root);
      return wanted.has(key) && (isDone(task) || !yielded.has(key));
    });
    this.changed ||= kept.length < this.taken.length;
    this.taken = kept;
    for (const task of this.tasks()) {
      const { stack, stolen } = task;
      const open = [...stolen, ...stack].filter((node) => !closed.has(keyOf(node)));
      task.stolen = open.filter((node) => taken.has(keyOf(node)));
      task.stack = open.filter((node) => !taken.has(keyOf(node)));
      this.changed ||= task.stack.length !== stack.length || task.stolen.length !== stolen.length;
    }
  }

  /** On a helper, the model calls this once it can bound nodes. The brancher is used between the model's own yields. */
  helpWith(brancher: Brancher): void {
    this.brancher = brancher;
  }

  /** Does a slice of work on the other workers' nodes. Returns false if there is none, or if it has done its share. */
  help(): boolean {
    this.idle = false;
    if (!this.helping) return this.unblock();
    if (!this.helpingStep) {
      if (!this.brancher || this.expanded >= (this.peers.get(0)?.quota ?? 0)) return false;
      if (!this.taken.some(({ stack }) => stack.length > 0) && !this.stealable()) return false;
      this.helpingStep = this.step(this.brancher);
    }
    if (this.helpingStep.next().done) this.helpingStep = null;
    return true;
  }

  /** Keeps a helper that has no work of its own left at hand, for as long as worker 0 goes on. */
  *standBy(): Work {
    while (this.brancher && !this.ownerIsGone) {
      this.idle = true;
      yield;
    }
  }

  /**
   * For a model that suspends its searches for other work: the generator that runs them. Worker 0 then resumes it between
   * the model's yields, just far enough that the helpers need not wait.
   */
  resumeWith(searches: Work): void {
    this.searches = searches;
  }

  /** Explores a whole search tree, and returns the number of its nodes. It supersedes any that was left unfinished. */
  *search(brancher: Brancher, limit: number, allowance = 0): Generator<void, number, void> {
    const first = this.expandedByAll;
    const done = Math.max(0, ...Array.from(this.peers.values(), ({ expanded }) => expanded));
    this.quota = Math.min(done + Math.floor(allowance), 2 ** 52);
    const task = newTask({ path: [], limit });
    // A superseded search may have left one of them half done. Their owners take them back.
    this.taken = [];
    this.own = task;
    yield* this.expand(brancher, task, task.root);
    while (!isDone(task)) {
      yield;
      this.own = task;
      if (!isDone(task)) yield* this.step(brancher);
    }
    return this.expandedByAll - first;
  }

  private unblock(): boolean {
    const { own, searches } = this;
    if (!own || !searches || this.peers.size === 0) return false;
    if (!isDone(own) && !this.tasks().some(({ expanding }) => expanding)) return false;
    if (searches.next().done) this.searches = null;
    return true;
  }

  /** Bounds one node if there is any: its own deepest, or else the shallowest of another worker. */
  private *step(brancher: Brancher): Work {
    const task = this.tasks().findLast(({ stack }) => stack.length > 0);
    const node = task ? task.stack.pop() : this.stealable();
    this.idle = !node;
    if (!node) return;
    if (!task) this.taken.push(newTask(node));
    this.changed ||= !task;
    yield* this.expand(brancher, task ?? this.taken[this.taken.length - 1], node);
  }

  private *expand(brancher: Brancher, task: SubtreeTask, { path, limit }: BranchNode): Work {
    task.expanding = true;
    const decisions = yield* brancher.expand(path, limit);
    this.changed ||= task.stack.length < this.mostShown;
    for (const decision of decisions.toReversed()) task.stack.push({ path: [...path, decision], limit });
    task.expanding = false;
    this.expanded++;
    this.expandedByAll++;
    this.quota++;
  }

  /** One open node for each other worker, and one to spare. */
  private get mostShown(): number {
    return this.peers.size + 1;
  }

  private tasks(): SubtreeTask[] {
    return this.own ? [this.own, ...this.taken] : this.taken;
  }

  private stealable(): BranchNode | undefined {
    const peers = [...this.peers.values()];
    const taken = new Set([...peers.flatMap((peer) => peer.taken), ...this.taken.map(({ root }) => keyOf(root))]);
    const free = peers.flatMap(({ open }) => open).filter((node) => !taken.has(keyOf(node)));
    free.sort((a, b) => a.path.length - b.path.length);
    // Helpers that look at the same time choose different nodes.
    return free[Math.max(0, this.self - 1) % free.length];
  }
}
