import { beforeAll, describe, expect, it } from '@jest/globals';
import { runNode } from '../support/node.js';

describe("under OpenTelemetry's Node SDK and its undici instrumentation", () => {
  let results;
  beforeAll(async () => {
    results = JSON.parse((await runNode('spec/inspect/node-sdk-app.js')).stdout);
  });
  const httpSpans = (name) => results[name].spans.filter((path) => path.includes('/'));

  it.each(['plainLane', 'tracedLane'])("a queued run's request has its own trace and baggage: %s", (name) => {
    expect(results[name].requests).toEqual(['/ann ann user=ann', '/bob bob user=bob']);
  });

  it('so has the request of an undo', () => {
    expect(results.rollback.requests).toEqual(
      ['ann', 'bob'].flatMap((name) => [
        `/${name} ${name} user=${name}`,
        `/undo-${name} ${name} user=${name}`,
      ]),
    );
    expect(results.rollback.spans).toContain('bob > transaction > sequence > Send > undo Send');
  });

  it("a step's span is the active one, so HTTP spans nest under it", () => {
    expect(httpSpans('tracedLane')).toEqual(['ann > Send > /ann', 'bob > Send > /bob']);
    expect(httpSpans('steps')).toEqual([
      'ann > sequence > Send > /first',
      'ann > sequence > parallel > Other > /other',
      'ann > sequence > macro > Send > /last',
    ]);
  });

  it('a sequence under suppressTracing makes no span', () => {
    expect(results.suppressed).toEqual({ spans: [], requests: Array(2).fill('/x undefined undefined') });
  });
});
