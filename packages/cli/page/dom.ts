/** For an element that index.html is known to have. */
export const find = <Found extends Element = HTMLElement>(root: ParentNode, selector: string): Found =>
  root.querySelector<Found>(selector)!;

/** Strings among the children become text, never markup. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export const copyOf = (template: string): Node =>
  find<HTMLTemplateElement>(document, template).content.cloneNode(true);
