// A spreadsheet runs a cell that starts with - = + or @ as a formula, unless an apostrophe comes first. One that
// splits at semicolons or tabs may also start a cell within ours.
const FORMULA_START = /(^|[;\t\r\n])(?=[' "]*[-=+@])/g;
const DEFUSED = /(^|[;\t\r\n])'(?=[' "]*[-=+@])/g;

export const defuseFormulas = (text: string): string =>
  /^-\d+(?:\.\d+)?$/.test(text) ? text : text.replace(FORMULA_START, "$1'");

/** Undoes `defuseFormulas`, and the form ="007" by which people keep a spreadsheet from seeing a number. */
export const restoreText = (text: string): string => text.replace(/^="([^"]*)"$/, "$1").replace(DEFUSED, "$1");
