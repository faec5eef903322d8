import type { Request, SearchTask, WorkerReply } from "../protocol.js";
import { noticeOf } from "./notices.js";
import { TreePresenter } from "./presenter.js";
import { search } from "./search.js";

const presenter = new TreePresenter();
const reply = (answer: WorkerReply): void => postMessage(answer);
/** Requests are answered in their order, so that the last problem to be opened is the one that stays open. */
let queue = Promise.resolve();

addEventListener("message", ({ data: request, ports: [port] }: MessageEvent<Request>) => {
  if (request === "search") {
    port.onmessage = ({ data }: MessageEvent<SearchTask>) => search(data, (news) => postMessage(news));
    return;
  }
  const { id, method, parameters } = request;
  const given = port ? [...parameters, (task: SearchTask) => port.postMessage(task)] : parameters;
  queue = queue.then(async () => {
    try {
      reply({ id, value: await Reflect.apply(presenter[method], presenter, given) });
    } catch (error) {
      reply({ id, failure: noticeOf(error).text });
    }
  });
});
