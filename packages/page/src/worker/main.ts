import type { Request, WorkerReply } from "../protocol.js";
import { TreePresenter } from "./presenter.js";
import { search } from "./search.js";

const presenter = new TreePresenter();
const reply = (answer: WorkerReply): void => postMessage(answer);

addEventListener("message", async ({ data: request }: MessageEvent<Request>) => {
  if ("search" in request) return search(request.search, (news) => postMessage(news));
  const { id, method, parameters } = request;
  try {
    reply({ id, value: await Reflect.apply(presenter[method], presenter, parameters) });
  } catch (error) {
    reply({ id, failure: error instanceof Error ? error.message : String(error) });
  }
});
