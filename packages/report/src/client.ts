import { placeLabels } from "./labels.js";

/** What the page's script knows. The arrays are by node. */
export interface PageData {
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly parent: readonly number[];
  /** The points, each as "x y", by which a node's edge runs to its parent, where it is bent. */
  readonly bends?: Readonly<Record<number, readonly string[] | undefined>>;
  /** The nodes in the order in which they get room for a name. The others are named only when they are lit. */
  readonly nameOrder?: readonly number[];
  readonly names: readonly string[];
  /** A few words about each node, possibly none. */
  readonly notes: readonly string[];
  /** Whether routes lead to roots of the model's own. Where `roots` lists those, one that ends elsewhere feeds nothing. */
  readonly rooted: boolean;
  readonly roots?: readonly number[];
  readonly width: number;
  readonly height: number;
  readonly label: { readonly size: number; readonly length: number; readonly mostNodes: number };
}

/** For a page that draws again and again. */
export interface Session {
  /** Takes the listeners off again. */
  readonly signal: AbortSignal;
  /** The part of the picture in sight, which lasts from one drawing to the next. */
  readonly view: { x: number; y: number; zoom: number };
}

/** Runs in the page, to which its source is copied. So it may use nothing from outside itself, and is given `place` there. */
export function animate(
  { x, y, parent, bends = {}, nameOrder = [...x.keys()], names, notes, rooted, roots, width, height, label }: PageData,
  session?: Session,
  place = placeLabels,
): void {
  const until = { signal: session?.signal };
  const find = <Found extends Element>(selector: string): Found => document.querySelector(selector) as Found;
  const svg = find<SVGSVGElement>("#network");
  const labels = find("#network .labels");
  const firstNamed = Array.from(labels.children, (text) => Number(text.getAttribute("data-node")));
  const view = session?.view ?? { x: 0, y: 0, zoom: 1 };
  const dots = Array.from(svg.querySelectorAll(".nodes"), (path) => ({
    path,
    size: Number(path.getAttribute("stroke-width")),
  }));
  const hasName = new Set(nameOrder);
  const scale = svg.querySelector<SVGGElement>(".scale");
  let lit: number[] = [];

  function drawLabels(): void {
    // The picture takes the size that the screen gives it, but the names keep theirs.
    const size = label.size / (svg.getScreenCTM()?.a || view.zoom);
    const frame = { x: view.x, y: view.y, width: width / view.zoom, height: height / view.zoom };
    const inside = (v: number): boolean =>
      x[v] >= frame.x && x[v] <= frame.x + frame.width && y[v] >= frame.y && y[v] <= frame.y + frame.height;
    const visible = nameOrder.filter(inside);
    const named = visible.length <= label.mostNodes ? visible : firstNamed.filter(inside);
    const ends = lit.length > 20 ? lit.slice(0, 1) : lit.filter((v, i) => i === 0 || hasName.has(v));
    const wanted = [...lit.slice(0, 1), ...lit.slice(-1), ...ends].filter(inside).concat(named);
    const texts = place({ x, y, names }, wanted, named, { size, length: label.length }, frame).map((placed) => {
      const text = document.createElementNS(svg.namespaceURI, "text");
      text.setAttribute("x", String(placed.x));
      text.setAttribute("y", String(placed.y));
      if (lit.includes(placed.node)) text.setAttribute("font-weight", "700");
      text.textContent = placed.text;
      return text;
    });
    labels.setAttribute("font-size", String(size));
    labels.setAttribute("stroke-width", String(size / 4));
    labels.replaceChildren(...texts);
    scale?.setAttribute("font-size", String(size * view.zoom));
  }

  /** Magnifies by `factor` about a point, which stays where it is, after moving by (dx, dy). */
  function look(factor: number, dx = 0, dy = 0, about?: DOMPoint): void {
    const zoom = Math.min(200, Math.max(1, view.zoom * factor));
    const [ax, ay] = about ? [about.x, about.y] : [view.x + width / view.zoom / 2, view.y + height / view.zoom / 2];
    view.x = Math.min(width - width / zoom, Math.max(0, dx + ax - ((ax - view.x) * view.zoom) / zoom));
    view.y = Math.min(height - height / zoom, Math.max(0, dy + ay - ((ay - view.y) * view.zoom) / zoom));
    view.zoom = zoom;
    svg.setAttribute("viewBox", `${view.x} ${view.y} ${width / zoom} ${height / zoom}`);
    svg.classList.toggle("zoomed", zoom > 1);
    for (const { path, size } of dots) path.setAttribute("stroke-width", String(size + Math.min(5, Math.log2(zoom))));
    // The scale keeps its place and its size, so it stands for an ever shorter length.
    scale?.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${1 / zoom})`);
    const length = Number((Number(scale?.dataset.length) / zoom).toPrecision(3));
    scale
      ?.querySelector("text")
      ?.replaceChildren(`${length.toLocaleString("en", { maximumSignificantDigits: 3 })} ${scale.dataset.unit}`.trim());
    drawLabels();
  }

  /** Through the tree; to the root if `to` is −1. */
  function route(from: number, to: number): number[] {
    const [up, down] = [from, to].map((start) => {
      const nodes: number[] = [];
      for (let v = start; v >= 0; v = parent[v]) nodes.push(v);
      return nodes;
    });
    while (up.length > 1 && up.at(-2) === down.at(-2)) {
      up.pop();
      down.pop();
    }
    return up.concat(down.reverse().slice(1));
  }

  function light(nodes: number[], words: string, line?: string): void {
    const places = nodes.map((v) => `${x[v]} ${y[v]}`);
    const between = (a: number, b: number) => (parent[a] === b ? bends[a] : bends[b]?.slice().reverse()) ?? [];
    const way = nodes.flatMap((v, i) => (i === 0 ? [] : between(nodes[i - 1], v)).concat(places[i]));
    lit = nodes;
    find("#network .lit").setAttribute("d", line ?? (nodes.length > 1 ? `M${way.join("L")}` : ""));
    find("#network .lit-ends").setAttribute("d", nodes.length > 0 ? `M${places[0]}h.001M${places.at(-1)}h.001` : "");
    find("#status").textContent = words;
    drawLabels();
  }

  function describe(nodes: number[]): string {
    const all = nodes.filter((v, i) => hasName.has(v) || i === 0 || i === nodes.length - 1).map((v) => names[v]);
    return (all.length > 12 ? [...all.slice(0, 6), `(${all.length - 10} more)`, ...all.slice(-4)] : all).join(" → ");
  }

  function lightNode(v: number): void {
    const upwards = route(v, -1);
    const nodes = rooted && roots?.includes(upwards[upwards.length - 1]) !== false ? upwards : [v];
    light(nodes, [describe(nodes), notes[v]].filter(Boolean).join("; "));
  }

  function lightRow(target: EventTarget | null): void {
    const data = (target as Element | null)?.closest<HTMLElement>("tr[data-from]")?.dataset;
    const [from, to] = [Number(data?.from), Number(data?.to)];
    const nodes = !data ? [] : data.line ? [from, to] : route(from, to);
    if (to === -1) lightNode(from);
    else light(nodes, describe(nodes), data?.line);
  }

  const pointOf = (event: MouseEvent): DOMPoint =>
    new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());

  let grabbed: DOMPoint | null = null;
  function follow(event: PointerEvent): void {
    const point = pointOf(event);
    if (grabbed && event.buttons === 1 && view.zoom > 1 && event.type === "pointermove") {
      look(1, grabbed.x - point.x, grabbed.y - point.y);
      return;
    }
    grabbed = point;
    const away = (v: number): number => Math.hypot(x[v] - point.x, y[v] - point.y);
    const nearest = x.reduce((best, _, v) => (away(v) < away(best) ? v : best), 0);
    if (away(nearest) < 16 / view.zoom) lightNode(nearest);
    else lightRow(document.activeElement);
  }
  svg.addEventListener("pointerdown", follow, until);
  svg.addEventListener("pointermove", follow, until);
  svg.addEventListener("dblclick", (event) => look(2, 0, 0, pointOf(event)), until);
  svg.addEventListener(
    "wheel",
    (event) => {
      // A plain turn of the wheel scrolls the page, unless the picture has the focus.
      if (!event.ctrlKey && document.activeElement !== svg) return;
      event.preventDefault();
      look(event.deltaY < 0 ? 1.25 : 0.8, 0, 0, pointOf(event));
    },
    { ...until, passive: false },
  );
  svg.addEventListener(
    "keydown",
    (event) => {
      const step = 100 / view.zoom;
      const moves: Record<string, [number, number?, number?]> = {
        "+": [2],
        "=": [2],
        "-": [0.5],
        "0": [0],
        ArrowLeft: [1, -step],
        ArrowRight: [1, step],
        ArrowUp: [1, 0, -step],
        ArrowDown: [1, 0, step],
      };
      if (!moves[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      look(...moves[event.key]);
    },
    until,
  );
  for (const button of Array.from(document.querySelectorAll<HTMLElement>("[data-zoom]"))) {
    button.addEventListener("click", () => look(Number(button.dataset.zoom)), until);
  }

  const search = find<HTMLInputElement>("#search");
  search.addEventListener(
    "input",
    () => {
      const { value } = search;
      const typed = value.toLowerCase();
      // A label is an id, perhaps with a name after it.
      const tests = [
        (name: string) => name === value,
        (name: string) => name.toLowerCase() === typed || name.toLowerCase().startsWith(`${typed} `),
        (name: string) => name.slice(name.indexOf(" ") + 1).toLowerCase() === typed,
        (name: string) => name.toLowerCase().includes(typed),
      ];
      const v = tests.reduce((found, test) => (found < 0 ? names.findIndex(test) : found), -1);
      search.dataset.found = String(value === "" ? -1 : v);
      if (value === "" || v < 0) return light([], value && "No node has that name.");
      look(1, x[v] - view.x - width / view.zoom / 2, y[v] - view.y - height / view.zoom / 2);
      lightNode(v);
    },
    until,
  );

  for (const table of Array.from(document.querySelectorAll<HTMLElement>(".listing tbody"))) {
    const buttons = Array.from(table.querySelectorAll("button"));
    table.addEventListener("pointerover", (event) => lightRow(event.target), until);
    table.addEventListener("pointerleave", () => lightRow(document.activeElement), until);
    table.addEventListener(
      "focusin",
      (event) => {
        for (const button of buttons) button.tabIndex = button === event.target ? 0 : -1;
        lightRow(event.target);
      },
      until,
    );
    table.addEventListener(
      "keydown",
      (event) => {
        const steps: Record<string, number> = {
          ArrowDown: 1,
          ArrowUp: -1,
          PageDown: 15,
          PageUp: -15,
          End: Infinity,
          Home: -Infinity,
        };
        if (!steps[event.key]) return;
        event.preventDefault();
        const next = buttons.indexOf(event.target as HTMLButtonElement) + steps[event.key];
        buttons[Math.min(buttons.length - 1, Math.max(0, next))].focus();
      },
      until,
    );
  }
  const resizing = new ResizeObserver(drawLabels);
  resizing.observe(svg);
  session?.signal.addEventListener("abort", () => resizing.disconnect());
  if (view.zoom > 1) look(1);
  // The caption may be of an earlier drawing.
  light([], "");
  document.addEventListener("keydown", (event) => event.key === "Escape" && light([], ""), until);
}
