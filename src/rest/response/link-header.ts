import { readParameters } from './parameters.js';

/** The target of the first `rel="next"` link in a `Link` header (RFC 8288). */
export function nextLink(header: string): string | undefined {
  for (let at = 0; ;) {
    const open = header.indexOf('<', at);
    const close = open < 0 ? -1 : header.indexOf('>', open);
    if (close < 0) return undefined;
    const { values, end } = readParameters(header, close + 1);
    const relations = values.get('rel')?.toLowerCase().split(/\s+/);
    // A link with an anchor speaks of some other resource.
    if (relations?.includes('next') && !values.get('anchor')) return header.slice(open + 1, close);
    at = end;
  }
}
