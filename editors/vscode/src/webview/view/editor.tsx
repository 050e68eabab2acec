import type { TargetedKeyboardEvent } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Column, Value } from "../../shared/protocol";

type Field = HTMLTextAreaElement | HTMLSelectElement;

interface Props {
  column: Column;
  value: Value;
  /** Gets the new text, or nothing if it is as before. */
  onDone: (input?: string) => void;
}

/** Edits an attribute in its cell. It is a text area, since an input would drop line breaks. */
export function CellEditor({ column, value, onDone }: Props) {
  const field = useRef<Field | null>(null);
  const before = value.input ?? value.text;
  useLayoutEffect(() => {
    field.current?.focus();
    if (field.current instanceof HTMLTextAreaElement) field.current.select();
  }, []);

  const onKeyDown = (event: TargetedKeyboardEvent<Field>) => {
    if (event.isComposing || (event.key !== "Escape" && (event.key !== "Enter" || event.shiftKey))) return;
    event.preventDefault();
    const { value: typed } = event.currentTarget;
    const input = before.includes("\r\n") ? typed.replaceAll("\n", "\r\n") : typed;
    event.currentTarget.closest<HTMLElement>(".list")?.focus();
    onDone(event.key === "Enter" && input !== before ? input : undefined);
  };
  const common = {
    ref: (element: Field | null) => void (field.current = element),
    class: "editor",
    "aria-label": column.name,
    onKeyDown,
    onBlur: () => onDone(),
    onClick: (event: MouseEvent) => event.stopPropagation(),
  };
  return column.literals && !column.many ? (
    <select {...common}>
      {column.literals.map((literal) => (
        <option key={literal} selected={literal === before}>
          {literal}
        </option>
      ))}
    </select>
  ) : (
    <textarea {...common} rows={1} wrap="off" spellcheck={false} defaultValue={before} />
  );
}
