import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { make } from "../dom";

export const setRemark = StateEffect.define<{ line: number; words: string } | undefined>();

class Remark extends WidgetType {
  constructor(readonly words: string) {
    super();
  }

  toDOM(): HTMLElement {
    return make("div", { class: "remark" }, this.words);
  }
}

/** Marks the line at fault in the editor, with the reason under it. */
export const remarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, newDoc }) {
    const effect = effects.find((each) => each.is(setRemark));
    if (!effect) return marks.map(changes);
    if (!effect.value) return Decoration.none;
    const { from, to } = newDoc.line(Math.min(effect.value.line, newDoc.lines));
    return Decoration.set([
      Decoration.line({ class: "at-fault" }).range(from),
      Decoration.widget({ widget: new Remark(effect.value.words), block: true, side: 1 }).range(to),
    ]);
  },
  provide: (field) => EditorView.decorations.from(field),
});
