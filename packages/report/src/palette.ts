/** Hues that stay apart under the common kinds of colour blindness. Dashes and shapes repeat what they say. */
export const COLOUR = {
  ink: "#1b2430",
  muted: "#5b6675",
  faint: "#cdd4dd",
  grid: "#e8ecf1",
  blue: "#0b66b3",
  green: "#00875f",
  red: "#d1410c",
  amber: "#f0a500",
};

/** From the smallest type of edge to the largest. Width repeats what they say. */
export const TYPE_COLOURS = ["#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#0b66b3", "#b3400c", "#5b2a86", "#1b2430"];

export const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";

/** About the mean width of a character, as a share of the font's size. */
export const CHARACTER_WIDTH = 0.58;
