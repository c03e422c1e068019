/**
 * Reads the `; name=value; name="quoted"` list that starts at `start`, as far as the comma that ends it.
 * Names are lower case, and the first of a name wins.
 */
export function readParameters(text: string, start: number): { values: Map<string, string>; end: number } {
  // Nothing after the semicolon can fail to match, so the pattern never backtracks.
  const parameter = /\s*;\s*([^\s=;,]*)\s*(?:=\s*(?:"((?:[^"\\]|\\[^])*)"?|([^;,]*)))?/y;
  const values = new Map<string, string>();
  let end = (parameter.lastIndex = start);
  for (let match; (match = parameter.exec(text)); end = parameter.lastIndex) {
    const [, key = '', quoted, bare = ''] = match;
    const name = key.toLowerCase();
    if (!values.has(name)) values.set(name, quoted?.replace(/\\([^])/g, '$1') ?? bare.trim());
  }
  return { values, end };
}
