// What the marks and colours in a rule's diagram mean. docs/rules.md has the full table.

import { themed } from "./diagram/colours";

const green = { color: themed("#1a7f37", "fill") };
const blue = { color: themed("#0550ae", "fill"), outline: "2px dashed", padding: "0 3px" };
const red = { color: themed("#cf222e", "fill") };

const entries = [
  { mark: "++", meaning: "is created", style: green, used: /\+\+/ },
  { mark: "sk", meaning: "is created unless it is there", style: blue, used: /\bsk\s/ },
  { mark: "☑", meaning: "is translated already", used: /(?<!→)☑(?!\/)/ },
  { mark: "☐→☑", meaning: "is translated now", used: /(?<!\/)☐→☑/ },
  { mark: "☑/☐→☑", meaning: "is translated unless it is already", style: blue, used: /☑\/☐→☑/ },
  { mark: "shadow", meaning: "is repeated for each match", used: /^\s*multi-rule\b/m },
  { mark: "red", meaning: "must not be there", style: red, used: /^\s*NAC\s/m },
];

/** Explains the marks that the rules with this text use. */
export function Legend({ text }: { text: string }) {
  const shown = entries.filter(({ used }) => used.test(text));
  if (shown.length === 0) return null;
  return (
    <ul class="legend footnote" aria-label="Legend">
      {shown.map(({ mark, meaning, style }) => (
        <li key={mark}>
          <b style={style}>{mark}</b> <span class="faint">{meaning}</span>
        </li>
      ))}
    </ul>
  );
}
