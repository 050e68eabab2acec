// Small parts that several tabs use.

import type { ComponentChildren, TargetedKeyboardEvent } from "preact";

/** The class of the view type that a tab is about, if it is about only one. */
export interface Chosen {
  chosen: string | undefined;
  onChoose: (query: string | undefined) => void;
}

const icons = {
  chevron: "M6 3.5 10.5 8 6 12.5",
  refresh: "M13.2 9.5A5.4 5.4 0 1 1 12.6 5M13 1.8v3.6H9.4",
  code: "M5.5 4 1.5 8l4 4M10.5 4l4 4-4 4",
  plus: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  lock: "M4.5 7.5h7v5h-7zM6 7.5V5.5a2 2 0 0 1 4 0v2",
  undo: "M3 6.5h6.5a3.2 3.2 0 0 1 0 6.4H6M5.8 3.5 2.8 6.5l3 3",
  copy: "M5.5 5.5h8v8h-8zM10.5 3V2.5h-8v8H3",
  browse: "M2.5 2.5h5v4h-5zM8.5 9.5h5v4h-5zM5 6.5v5h3.5",
  save: "M8 2v8.5M4.5 7 8 10.5 11.5 7M2.5 13.5h11",
};

export function Icon({ name }: { name: keyof typeof icons }) {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={icons[name]} />
    </svg>
  );
}

export function IconButton(props: { icon: keyof typeof icons; label: string; onClick: () => void }) {
  return (
    <button class="tool" title={props.label} aria-label={props.label} onClick={props.onClick}>
      <Icon name={props.icon} />
    </button>
  );
}

export function Empty({ waiting, children }: { waiting?: boolean; children: ComponentChildren }) {
  return <p class={waiting ? "empty waiting" : "empty"}>{children}</p>;
}

/** Reports whether a key is pressed with a modifier, and so is VS Code's to handle. */
export function isShortcut(event: KeyboardEvent): boolean {
  return event.ctrlKey || event.metaKey || event.altKey;
}

interface ChoiceProps<T extends string> {
  role: "tablist" | "radiogroup";
  label: string;
  options: Record<T, string>;
  value: T;
  onChange: (value: T) => void;
}

/** A row of buttons of which one is on. It is one stop for Tab, and the arrow keys move within it. */
export function Choice<T extends string>({ role, label, options, value, onChange }: ChoiceProps<T>) {
  const values = Object.keys(options) as T[];
  const onKeyDown = (event: TargetedKeyboardEvent<HTMLElement>) => {
    const at = values.indexOf(value);
    const moves: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 };
    const move = moves[event.key];
    if (move === undefined || isShortcut(event)) return;
    event.preventDefault();
    const button = [...event.currentTarget.querySelectorAll("button")].at(move % values.length);
    button?.focus();
    button?.click();
  };
  return (
    <div role={role} aria-label={label} onKeyDown={onKeyDown}>
      {values.map((each) => (
        <button
          key={each}
          {...(role === "tablist"
            ? { role: "tab", "aria-selected": each === value }
            : { role: "radio", "aria-checked": each === value })}
          tabIndex={each === value ? 0 : -1}
          onClick={() => onChange(each)}
        >
          {options[each]}
        </button>
      ))}
    </div>
  );
}

interface SelectProps {
  label: string;
  /** Values and their texts. The empty value stands for undefined. */
  options: [string, string][];
  value: string | undefined;
  onChange: (value: string | undefined) => void;
}

export function Select({ label, options, value, onChange }: SelectProps) {
  return (
    <select
      aria-label={label}
      title={label}
      value={value ?? ""}
      onChange={(event) => onChange(event.currentTarget.value || undefined)}
    >
      {options.map(([each, text]) => (
        <option key={each} value={each}>
          {text}
        </option>
      ))}
    </select>
  );
}
