import { printable } from "../layout";

type Child = Node | string | undefined;

/** Makes an element from `tag.class.class`. Strings become text, and never markup. */
export type Make = (selector: string, ...children: readonly Child[]) => HTMLElement;

/** A message with its keys in the font of code. Their backticks stay, since a user's name may hold some too. */
export const withKeys = (make: Make, message: string): Child[] =>
  message
    .split(/`([\w.[\]]+)`/)
    .map((part, at) => (at % 2 === 0 ? part : make("code", make("span", "`"), part, make("span", "`"))));

export function maker(document: Document): Make {
  return (selector, ...children) => {
    const [tag, ...classes] = selector.split(".");
    const element = document.createElement(tag);
    if (classes.length > 0) element.setAttribute("class", classes.join(" "));
    for (const child of children) {
      if (child !== undefined) element.append(typeof child === "string" ? printable(child) : child);
    }
    return element;
  };
}
