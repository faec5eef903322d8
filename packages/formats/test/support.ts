import { readFileSync } from "node:fs";
import { createSource, readFlagTable, readInstance } from "@tree-admm/formats";
import { amendInstance, impliedModel } from "@tree-admm/models/catalog";
import { strToU8, zipSync } from "fflate";

export const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");

/** The instance, with the format's name and the warnings beside it. */
export async function open(content, options = {}) {
  const warnings = [];
  const all = { ...options, warn: (message) => warnings.push(message) };
  const { instance, format } = await readInstance(await createSource("", content, all), all);
  return { instance, format: format.name, warnings };
}

export const read = async (content, options = {}) => (await open(content, options)).instance;

/** The content with these flags, as the command reads them; a flag's file is given by its content. */
export async function load(content, flags = {}, given = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const texts = Object.fromEntries(Object.entries(flags).map(([name, value]) => [name, [value]]));
  const options = { model: impliedModel({ texts }), ...given, warn };
  const { instance: read, spareColumns } = await readInstance(await createSource("input", content), options);
  const readTable = async (flag, table) =>
    readFlagTable(await createSource("table", table), flag, { ...options, instance: read });
  const { instance } = await amendInstance(read, { model: given.model, texts, readTable, warn, spareColumns });
  return { ...instance, said: warnings.join("\n") };
}

export const triples = ({ edges }) => edges.map(({ from, to, cost }) => [from, to, cost]);

/** The message of the `InputError` that reading must end in. */
export async function refusal(content, options = {}) {
  try {
    await open(content, options);
  } catch (error) {
    if (error.name === "InputError") return error.message;
    throw error;
  }
  throw new Error("the content was accepted");
}

function cellXml(cell, reference, strings) {
  if (cell === null) return "";
  if (typeof cell === "number") return `<c r="${reference}"><v>${cell}</v></c>`;
  if (typeof cell === "string") return `<c r="${reference}" t="s"><v>${strings.push(cell) - 1}</v></c>`;
  return `<c r="${reference}" ${cell.attributes ?? ""}>${cell.xml}</c>`;
}

/** The XML parts of a workbook. A cell is a number, text, null or `{ attributes, xml }`; style 1 is a date, 2 is 000. */
export function workbookParts(sheets) {
  const names = Object.keys(sheets);
  const strings = [];
  const each = (items, xmlOf) => items.map(xmlOf).join("");
  const rowXml = (row, r) =>
    `<row r="${r + 1}">${each(row, (cell, c) => cellXml(cell, `${"ABCDEFGH"[c]}${r + 1}`, strings))}</row>`;
  const parts = Object.fromEntries(
    names.map((name, i) => [
      `xl/worksheets/s${i}.xml`,
      `<worksheet><sheetData>${each(sheets[name], rowXml)}</sheetData></worksheet>`,
    ]),
  );
  return {
    ...parts,
    "xl/workbook.xml": `<workbook><sheets>${each(names, (name, i) => `<sheet name="${name}" r:id="r${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${each(names, (_, i) => `<Relationship Id="r${i}" Target="worksheets/s${i}.xml"/>`)}</Relationships>`,
    "xl/sharedStrings.xml": `<sst>${each(strings, (text) => `<si><t>${text}</t></si>`)}</sst>`,
    "xl/styles.xml":
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
  };
}

export const zip = (parts) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([path, text]) => [path, strToU8(text)])));

export const workbook = (sheets) => zip(workbookParts(sheets));
