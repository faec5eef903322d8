import { type FormatPlugin, InputError } from "@tree-admm/core";
import { isRecord, parseJson } from "../text/json.js";

export const jsonFormat: FormatPlugin = {
  name: "json",
  description: "An instance of any model as JSON",
  detect: ({ text }) => /^\s*(?:\{|\[\s*[[{\]])/.test(text),
  async read({ text }) {
    const data = await parseJson(text);
    if (!isRecord(data)) throw new InputError('an instance is a JSON object, such as {"model": "hop", "edges": […]}');
    if ("status" in data && "objective" in data) throw new InputError("this is a result, not an instance");
    const { model = "buses" in data ? "radial" : "hop" } = data;
    if (typeof model !== "string") throw new InputError("must be the name of a model", "model");
    return { ...data, model };
  },
};
