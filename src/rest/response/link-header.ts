import { locate } from '../url.js';
import { readParameters } from './parameters.js';

/** The target of the first `rel="next"` link in the `Link` header (RFC 8288) that `url` answered with. */
export function nextLink(header: string, url: string): string | undefined {
  for (let at = 0; ;) {
    const open = header.indexOf('<', at);
    const close = open < 0 ? -1 : header.indexOf('>', open);
    if (close < 0) return undefined;
    const { values, end } = readParameters(header, close + 1);
    const relations = values.get('rel')?.toLowerCase().split(/\s+/);
    if (relations?.includes('next') && isAbout(url, values.get('anchor')))
      return header.slice(open + 1, close);
    at = end;
  }
}

/** A link with an anchor speaks of the resource that the anchor names, which may be another. */
function isAbout(url: string, anchor: string | undefined): boolean {
  try {
    return !anchor || locate(anchor, url).href === locate('', url).href;
  } catch {
    return false;
  }
}
