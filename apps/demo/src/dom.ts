export type Child = Node | string | undefined | false;

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Replaces an element's children. Strings become text, and never markup. */
export function fill<Parent extends Element>(parent: Parent, ...children: readonly Child[]): Parent {
  parent.replaceChildren(...children.filter((child) => child !== undefined && child !== false));
  return parent;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  return fill(element, ...children);
}

export function button(label: string, onPress: () => unknown, attributes: Attributes = {}): HTMLButtonElement {
  const element = make("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", () => onPress());
  return element;
}

/** What a route shows. */
export interface Page {
  readonly title: string;
  readonly element: HTMLElement;
  close?(): void;
}

export const heading = (words: string): HTMLElement => make("h1", { tabindex: -1 }, words);
