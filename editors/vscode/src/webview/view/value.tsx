import type { Link, Value } from "../../shared/protocol";

interface Props {
  value: Value;
  onFollow: (link: Link) => void;
  /** Whether Tab stops at its links. */
  tabs?: boolean;
}

/** A value as text, with a link to the row of each object that it refers to. */
export function ValueText({ value: { text, changed, links }, onFollow, tabs }: Props) {
  const shown = links?.map(({ text }) => text).join(", ") ?? "";
  const content = links ? (
    <>
      {links.map((link, i) => (
        <>
          {i > 0 && ", "}
          <button
            class="link"
            tabIndex={tabs ? 0 : -1}
            onClick={(event) => {
              event.stopPropagation();
              onFollow(link);
            }}
          >
            {link.text}
          </button>
        </>
      ))}
      {text.replaceAll('"', "").length > shown.length && ", …"}
    </>
  ) : (
    text
  );
  return changed ? <mark>{text === "" ? "unset" : content}</mark> : <>{content}</>;
}
