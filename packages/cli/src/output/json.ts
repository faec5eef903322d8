const isFlat = (value: object): boolean => Object.values(value).every((item) => typeof item !== "object" || !item);

function layOut(value: unknown, indent: string): string {
  if (typeof value !== "object" || value === null || isFlat(value)) return JSON.stringify(value) ?? "null";
  const inner = `${indent}  `;
  if (Array.isArray(value)) return `[\n${value.map((item) => inner + JSON.stringify(item)).join(",\n")}\n${indent}]`;
  const members = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{\n${members.map(([key, item]) => `${inner}${JSON.stringify(key)}: ${layOut(item, inner)}`).join(",\n")}\n${indent}}`;
}

/** JSON with one line for each entry of a list, such as an edge: short enough to read, and easy to compare. */
export function jsonText(value: object): string {
  return `${layOut(value, "")}\n`;
}
