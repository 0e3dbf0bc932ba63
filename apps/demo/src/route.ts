/** The route of the visitor's own files. The gallery's is "", and an example's is the name of its kind. */
export const OWN = "own";

export const currentRoute = (): string => location.hash.replace(/^#\/?/, "");

/** Shows a route, and anew if it is shown already. */
export function goTo(route: string): void {
  if (route === currentRoute()) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = `#/${route}`;
}
