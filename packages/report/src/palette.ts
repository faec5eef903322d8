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
  paper: "#fff",
};

/** What stands for each on a dark screen. */
export const DARK_COLOUR: typeof COLOUR = {
  ink: "#e6ebf2",
  muted: "#a3afbf",
  faint: "#46515f",
  grid: "#2b343f",
  blue: "#6cb6f5",
  green: "#3ecf9c",
  red: "#ff8a5c",
  amber: "#f0a500",
  paper: "#1a212a",
};

/** From the smallest type of edge to the largest. Width repeats what they say. Hues that mean something else come last. */
export const TYPE_COLOURS = ["#56b4e9", "#0b66b3", "#cc79a7", "#5b2a86", "#e69f00", "#009e73", "#b3400c", "#1b2430"];

/** Those that a dark screen would swallow, or that would look like another there. */
export const DARK_TYPE_COLOURS = { "#56b4e9": "#2f8fa8", "#b3400c": "#f0703a", "#5b2a86": "#b98cf0" };

export const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";

/** About the mean width of a character, as a share of the font's size. */
export const CHARACTER_WIDTH = 0.58;
