/**
 * A node as the DOM defines it. A form shows each of its fields as a property, which hides the DOM's own
 * of that name: with `<input name="parentNode">` in it, `form.parentNode` is that input.
 */
export function unshadowed<N extends object>(node: N): N {
  if ((node as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] !== 'HTMLFormElement') return node;
  return new Proxy(Object.getPrototypeOf(node) as N, {
    get(prototype, key) {
      const member: unknown = Reflect.get(prototype, key, node);
      return typeof member === 'function' && key !== 'constructor' ? (member.bind(node) as unknown) : member;
    },
  });
}
