const WESTERN = "windows-1252";
const CENTRAL = "windows-1250";
const OTHER_SCRIPTS = /^(?:windows-(?:125[1356]|874)|shift_jis|gb18030|big5|euc-kr)$/i;

/** Where Windows-1250 has letters, Windows-1252 has these signs, which do not occur within words. */
const SIGN_IN_WORD = /[³¹£¿¯¥¼¾\x8d\x8f\x9d]\p{L}|\p{L}[¹£¿¯¥¼¾\x8d\x8f\x9d]/u;

/** Private-use characters and half-width kana: what other East Asian text looks like as Shift JIS. */
const SELDOM_MEANT = /[\p{Co}\uff61-\uff9f]/u;

/** The likeliest Windows code page of text that is not Unicode. */
export async function guessCodePage(
  bytes: Uint8Array,
  tryDecode: (bytes: Uint8Array, encoding: string) => string | null,
): Promise<string> {
  const first = Math.max(bytes.findIndex((byte) => byte > 127) - 1, 0);
  const sample = bytes.subarray(first, first + 65_536);
  const western = tryDecode(sample, WESTERN) ?? "";
  // Accents stand among plain letters; other scripts make whole words of high bytes.
  if (!/\P{ASCII}{4}/u.test(western)) {
    return SIGN_IN_WORD.test(western) && tryDecode(bytes, CENTRAL) !== null ? CENTRAL : WESTERN;
  }
  const { analyse } = (await import("chardet")).default;
  const fits = ({ name }: { name: string }): boolean => {
    const text = OTHER_SCRIPTS.test(name) ? tryDecode(bytes, name) : null;
    return text !== null && !SELDOM_MEANT.test(text);
  };
  return analyse(sample).find(fits)?.name.toLowerCase() ?? WESTERN;
}
