import type { Random } from "@tree-admm/core";
import { PARAMETERS } from "../parameters.js";
import { DARK, type ZoneForest } from "./zone-forest.js";

const { restoration: RESTORATION } = PARAMETERS;

/** The random moves of a restoration: pick up dark zones, shed fed ones, or exchange two links. Each can be undone. */
export class ZoneMoves {
  private readonly forest: ZoneForest;
  private readonly random: Random;
  private readonly mayShed: boolean;
  /** Pairs of a zone and its feed before the move. */
  private readonly log: Int32Array;
  private logged = 0;
  private readonly queue: Int32Array;
  private readonly mark: Float64Array;
  private marked = 0;

  constructor(forest: ZoneForest, random: Random, mayShed: boolean) {
    this.forest = forest;
    this.random = random;
    this.mayShed = mayShed;
    this.log = new Int32Array(4 * forest.feed.length);
    this.queue = new Int32Array(forest.feed.length);
    this.mark = new Float64Array(forest.feed.length);
  }

  /** Makes the move that suits one of these links. Returns false if there is none. */
  tryAmong(near: readonly number[]): boolean {
    const { forest, random } = this;
    let link = near[random.below(near.length)];
    // Open links are few, and offer the moves that matter most.
    const draws = random.next() < RESTORATION.atOpenLinks ? near.length : 0;
    for (let draw = 0; draw < draws && !forest.isBorder(link); draw++, forest.work++)
      link = near[random.below(near.length)];
    const [a, b] = [forest.tail[link], forest.head[link]];
    this.logged = 0;
    forest.work++;
    if (forest.isFed(a) !== forest.isFed(b)) {
      this.pickUp(link, this.drawCount());
      const other = near[random.below(near.length)];
      if (random.next() < RESTORATION.swaps) this.shed(this.leafBelow(forest.tail[other]), 1);
    } else if (forest.feed[a] === link || forest.feed[b] === link) {
      if (this.mayShed) this.shed(forest.feed[a] === link ? a : b, this.drawCount());
    } else if (forest.isFed(a) && a !== b) this.exchange(link, random.next() < 0.5 ? a : b);
    return this.logged > 0;
  }

  /** Feeds the dark end of a link and the zones that are joined to it at present, up to `most` in all. */
  pickUp(link: number, most: number): void {
    const { forest, queue } = this;
    const { start, edge, node } = forest.adjacent;
    this.logged = 0;
    queue[0] = forest.isFed(forest.tail[link]) ? forest.head[link] : forest.tail[link];
    this.setFeed(queue[0], link);
    for (let next = 0, length = 1; next < length; next++) {
      for (let slot = start[queue[next]]; slot < start[queue[next] + 1] && length < most; slot++) {
        if (forest.isFed(node[slot]) || !forest.isPresent(edge[slot])) continue;
        this.setFeed(node[slot], edge[slot]);
        queue[length++] = node[slot];
      }
    }
  }

  undo(): void {
    for (; this.logged > 0; this.logged -= 2) this.forest.setFeed(this.log[this.logged - 2], this.log[this.logged - 1]);
  }

  /** A count of at least k has the chance 1 / k, so that most moves are small and some take a whole feeder. */
  private drawCount(): number {
    return Math.floor(1 / (1 - this.random.next()));
  }

  /** Darkens a zone and all that it feeds, unless they are more than `most` or one of them must stay fed. */
  private shed(zone: number, most: number): void {
    const { forest, queue } = this;
    const { start, edge, node } = forest.adjacent;
    if (zone === 0 || !forest.isFed(zone)) return;
    let length = 1;
    queue[0] = zone;
    for (let next = 0; next < length; next++) {
      for (let slot = start[queue[next]]; slot < start[queue[next] + 1]; slot++) {
        if (forest.feed[node[slot]] === edge[slot]) queue[length++] = node[slot];
      }
      if (length > most || forest.staysFed[queue[next]]) return;
    }
    for (let i = 0; i < length; i++) this.setFeed(queue[i], DARK);
  }

  private leafBelow(top: number): number {
    const { forest, random } = this;
    const { start, edge, node } = forest.adjacent;
    let child = top;
    for (let zone = -1; zone !== child; ) {
      zone = child;
      for (let slot = start[zone], seen = 0; slot < start[zone + 1]; slot++) {
        if (forest.feed[node[slot]] === edge[slot] && random.below(++seen) === 0) child = node[slot];
      }
    }
    return child;
  }

  /** Closes a tie, and opens a link on the way up from its end `first`. */
  private exchange(tie: number, first: number): void {
    const { forest, queue, mark } = this;
    mark[0] = ++this.marked;
    for (let zone = forest.tail[tie] + forest.head[tie] - first; zone !== 0; zone = forest.parent(zone))
      mark[zone] = this.marked;
    let length = 0;
    let switched = -1;
    for (let zone = first; mark[zone] !== this.marked; zone = forest.parent(zone)) {
      if (!forest.isPresent(forest.feed[zone]) && switched < 0) switched = length;
      queue[length++] = zone;
    }
    if (length === 0) return;
    // To open a link that was open at first saves an operation.
    const last = switched >= 0 && this.random.next() < RESTORATION.reverts ? switched : (this.drawCount() - 1) % length;
    for (let i = last; i >= 0; i--) this.setFeed(queue[i], i === 0 ? tie : forest.feed[queue[i - 1]]);
  }

  private setFeed(zone: number, link: number): void {
    this.log[this.logged++] = zone;
    this.log[this.logged++] = this.forest.feed[zone];
    this.forest.setFeed(zone, link);
  }
}
