/** The built-in kind of a value, such as `'Date'`. Unlike `instanceof`, it works across frames and sandboxes. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
