/** What the page's script knows. The arrays are by node. */
export interface PageData {
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly parent: readonly number[];
  /** The points, each as "x y", by which a node's edge runs to its parent, where it is bent. */
  readonly bends?: Readonly<Record<number, readonly string[] | undefined>>;
  /** The nodes that are named only when they are lit. */
  readonly junctions?: readonly number[];
  readonly names: readonly string[];
  /** A few words about each node, possibly none. */
  readonly notes: readonly string[];
  readonly rooted: boolean;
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

/** Runs in the page, to which its source is copied. So it may use nothing from outside itself. */
export function animate(
  { x, y, parent, bends = {}, junctions = [], names, notes, rooted, width, height, label }: PageData,
  session?: Session,
): void {
  const until = { signal: session?.signal };
  const find = <Found extends Element>(selector: string): Found => document.querySelector(selector) as Found;
  const svg = find<SVGSVGElement>("#network");
  const labels = find("#network .labels");
  const firstLabels = Array.from(labels.children);
  const firstNamed = firstLabels.map((text) => Number(text.getAttribute("data-node")));
  const view = session?.view ?? { x: 0, y: 0, zoom: 1 };
  const dots = Array.from(svg.querySelectorAll(".nodes"), (path) => ({
    path,
    size: Number(path.getAttribute("stroke-width")),
  }));
  const unnamed = new Set(junctions);
  const scale = svg.querySelector<SVGGElement>(".scale");
  let lit: number[] = [];

  function drawLabels(): void {
    // On a narrow screen the picture shrinks, but the names must not.
    const shrunk = svg.clientWidth > 0 && svg.clientWidth < 0.75 * width;
    const size = (label.size * (shrunk ? width / svg.clientWidth : 1)) / view.zoom;
    const inside = (v: number): boolean =>
      x[v] >= view.x && x[v] <= view.x + width / view.zoom && y[v] >= view.y && y[v] <= view.y + height / view.zoom;
    const visible = Array.from(names.keys()).filter((v) => inside(v) && !unnamed.has(v));
    const ends = lit.length > 20 ? lit.slice(0, 1) : lit.filter((v, i) => i === 0 || !unnamed.has(v));
    const wanted = lit.slice(-1).concat(ends, visible.length <= label.mostNodes ? visible : firstNamed.filter(inside));
    const taken: number[] = [];
    const half = (v: number): number => 0.3 * size * Math.min(names[v].length + 0.5, label.length);
    for (const v of wanted) {
      if (!taken.some((u) => Math.abs(x[u] - x[v]) < half(u) + half(v) && Math.abs(y[u] - y[v]) < size)) taken.push(v);
    }
    const texts = taken.map((v) => {
      const text = document.createElementNS(svg.namespaceURI, "text");
      // A name at the rim moves inwards, to stay whole.
      text.setAttribute("x", String(Math.min(width - half(v), Math.max(half(v), x[v]))));
      text.setAttribute("y", String(y[v] - 0.75 * size));
      if (lit.includes(v)) text.setAttribute("font-weight", "700");
      text.textContent = names[v].length > label.length ? `${names[v].slice(0, label.length - 1)}…` : names[v];
      return text;
    });
    labels.setAttribute("font-size", String(size));
    labels.setAttribute("stroke-width", String(size / 4));
    labels.replaceChildren(...(view.zoom === 1 && lit.length === 0 && !shrunk ? firstLabels : texts));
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
    const all = nodes.map((v) => names[v]);
    return (all.length > 12 ? [...all.slice(0, 6), `(${all.length - 10} more)`, ...all.slice(-4)] : all).join(" → ");
  }

  function lightNode(v: number): void {
    const nodes = rooted ? route(v, -1) : [v];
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
      const v = names.includes(value)
        ? names.indexOf(value)
        : names.findIndex((name) => name.toLowerCase().includes(value.toLowerCase()));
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
  document.addEventListener("keydown", (event) => event.key === "Escape" && light([], ""), until);
}
