import { Random } from "../random.js";
import type { Stop } from "../result.js";
import { hashBytes, hashJson } from "./bytes.js";
import { Docket } from "./docket.js";
import type { LocalLoop } from "./local-loop.js";
import { FIGURE, type Query, type Reply } from "./poll-format.js";
import type { AgentSettings } from "./settings.js";

export interface ChairSetup {
  readonly settings: AgentSettings;
  readonly agents: number;
  /** The rounds that a query takes to reach everyone. */
  readonly height: number;
  /** The model's own number of restarts. */
  readonly restarts: number;
}

/** What the root agent knows when a poll comes back. */
export interface Moment {
  readonly round: number;
  readonly loop: LocalLoop | null;
  /** The share of the time limit that is gone. */
  readonly timeUsed: number;
  /** Whether the trees on trial need an exchange that has to settle. */
  readonly settling: boolean;
}

/** While no tree is feasible, up to this many restarts are added to the model's own number. */
const SPARE_RESTARTS = 3;
/** Under a time limit the schedule is made to end by this share of it, once it lags by more than the slack. */
const PACE = { end: 0.9, slack: 0.1 };

/** The root agent's second job: it reads the sums of each poll, and words the next. It knows nothing but those sums. */
export class Chair {
  readonly docket = new Docket();
  readonly status = {
    polls: 0,
    epoch: 0,
    census: new Float64Array(0) as Float64Array,
    /** Of the restarts before this one. */
    iterations: 0,
    skipped: 0,
    timeAtStart: 0,
    /** Set once no more iterations follow; the verdict waits for the last trials. */
    ending: null as Stop | null,
    means: { residual: Infinity, primalResidual: Infinity, disagreement: 0 },
  };
  private readonly setup: ChairSetup;

  constructor(setup: ChairSetup) {
    this.setup = setup;
  }

  open(moment: Moment): Query {
    return this.word(moment, { census: 1 });
  }

  next(last: Query, reply: Reply, moment: Moment): Query {
    const { status, docket } = this;
    const { figures } = reply;
    if (figures[FIGURE.behind] > 0) return this.word(moment, { begin: status.census, census: last.census });
    docket.judge(reply.parts, moment.settling);
    if (figures[FIGURE.interrupted] > 0) return this.word(moment, { stop: "interrupted" });
    if (figures[FIGURE.late] > 0) return this.word(moment, { stop: "time-limit" });
    if (last.census) return this.begin(reply.survey, moment);
    if (!status.ending && moment.loop) {
      this.gather(reply, moment.loop);
      const converged = status.means.residual < this.setup.settings.tolerance;
      if (converged || figures[FIGURE.busy] === 0) {
        status.ending = this.whyEnd(converged, moment);
        status.skipped = Infinity;
        if (!status.ending) return this.word(moment, { census: 1 });
      } else {
        this.keepPace(moment.loop, moment.timeUsed);
      }
    }
    return this.word(moment, { stop: docket.idle ? status.ending : null });
  }

  private begin(census: Float64Array, moment: Moment): Query {
    const { status } = this;
    status.iterations += moment.loop?.status.iteration ?? 0;
    Object.assign(status, { census, epoch: status.epoch + 1, skipped: 0, timeAtStart: moment.timeUsed });
    return this.word({ ...moment, loop: null }, { begin: census });
  }

  private gather({ figures, proposals, survey }: Reply, loop: LocalLoop): void {
    const { status, docket, setup } = this;
    for (const key of ["residual", "primalResidual", "disagreement"] as const) {
      status.means[key] = figures[FIGURE[key]] / setup.agents;
    }
    for (const tree of proposals) docket.add(tree);
    if (survey.length === 0) return;
    const random = new Random(setup.settings.seed, status.polls);
    loop.splitting.repair?.propose(survey, random, (tree) => docket.add(tree.sorted()));
  }

  /** Null if another restart should follow. */
  private whyEnd(converged: boolean, { loop, timeUsed }: Moment): Stop | null {
    const { status, setup } = this;
    const { maxIterations = Infinity } = setup.settings;
    const spare = this.docket.status.best?.violation === 0 ? 0 : SPARE_RESTARTS;
    const restarts = setup.settings.restarts ?? setup.restarts + spare;
    if (status.iterations + (loop?.status.iteration ?? 0) >= maxIterations) return "iterations";
    if (status.skipped > 0) return "time-limit";
    if (status.epoch < restarts) return timeUsed > PACE.end - PACE.slack ? "time-limit" : null;
    return restarts > 1 ? "restarts" : converged ? "converged" : "iterations";
  }

  private keepPace(loop: LocalLoop, timeUsed: number): void {
    const { status } = this;
    const gone = (timeUsed - status.timeAtStart) / Math.max(PACE.end - status.timeAtStart, PACE.slack);
    const due = Math.floor((loop.length * (gone - PACE.slack)) / (1 - PACE.slack));
    status.skipped = Math.max(status.skipped, due - loop.status.iteration);
  }

  private word({ round, loop }: Moment, special: Partial<Query>): Query {
    const { status, docket, setup } = this;
    const trees = special.stop ? [] : docket.call();
    status.polls++;
    const query = {
      at: round + setup.height,
      epoch: status.epoch,
      allowance: (setup.settings.maxIterations ?? Infinity) - status.iterations,
      skipped: status.skipped,
      census: 0,
      proposer: status.polls % setup.agents,
      trial: trees.reduce((hash, tree) => hashBytes(tree, hash + 1), 0),
      iterations: status.iterations + (loop?.status.iteration ?? 0),
      ...status.means,
      stop: null,
      begin: null,
      trees,
      best: docket.status.best,
      ...special,
    };
    return { ...query, id: hashJson([status.polls, query.at, query.trial, query.epoch, query.census]) };
  }
}
