import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { EditorState, type Extension, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { remarks, setRemark } from "./remarks";

const COLORS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--answer)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.number, tags.bool, tags.null], color: "var(--caution)" },
  { tag: [tags.comment, tags.punctuation], color: "var(--muted)" },
]);

function languageOf(path: string): Extension {
  if (/\.json$/i.test(path)) return json();
  return /\.ya?ml$/i.test(path) ? yaml() : [];
}

/** The one stretch in which two texts differ. */
function difference(old: string, text: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(old.length, text.length);
  let [from, tail] = [0, 0];
  while (from < shorter && old[from] === text[from]) from++;
  while (tail < shorter - from && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
}

/** Shows one file at a time, and keeps each one's history for undoing. Tab leaves it, as it does any field. */
export class Editor {
  readonly view = new EditorView();
  readonly #states = new Map<string, EditorState>();
  #path: string | undefined;

  constructor(readonly onType: (path: string, text: string) => void) {}

  show(path: string, text: string): void {
    const { view } = this;
    if (path !== this.#path) {
      if (this.#path !== undefined) this.#states.set(this.#path, view.state);
      view.setState(this.#states.get(path) ?? this.#newState(path, text));
      this.#path = path;
    }
    const old = view.state.doc.toString();
    if (old === text) return;
    const changes = difference(old, text);
    view.dispatch({ changes, annotations: Transaction.remote.of(true) });
    this.#bringIntoSight(changes.from);
  }

  /** Writes words under a line, or takes them away. */
  remark(remark: { line: number; words: string } | undefined): void {
    const { doc } = this.view.state;
    this.view.dispatch({ effects: setRemark.of(remark) });
    if (remark && !this.view.hasFocus) this.#bringIntoSight(doc.line(Math.min(remark.line, doc.lines)).from);
  }

  /** Scrolls the editor alone, where its own way would scroll the page too. */
  #bringIntoSight(position: number): void {
    const { scrollDOM } = this.view;
    this.view.requestMeasure({
      read: (view) => view.lineBlockAt(Math.min(position, view.state.doc.length)).top - scrollDOM.clientHeight / 2,
      write: (top) => scrollDOM.scrollTo({ top }),
    });
  }

  goTo(line: number): void {
    const { doc } = this.view.state;
    const { from } = doc.line(Math.min(line, doc.lines));
    this.view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
    this.view.focus();
  }

  #newState(path: string, doc: string): EditorState {
    const listener = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions.some((each) => each.annotation(Transaction.remote)))
        this.onType(path, state.doc.toString());
    });
    const extensions = [
      lineNumbers(),
      history(),
      indentOnInput(),
      bracketMatching(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      languageOf(path),
      syntaxHighlighting(COLORS),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": `The text of ${path}` }),
      remarks,
      listener,
    ];
    return EditorState.create({ doc, extensions });
  }
}
