// A suite is an object of scenarios. It runs in Node or in a page, so it imports nothing from Jest or Node,
// and it gives `expect` only plain data.

/** Runs a scenario on an engine with nothing stored, and then whatever it left to `atEnd`, newest first. */
export async function play(scenario, engine, expect) {
  const cleanUps = [];
  try {
    await scenario({ engine, expect, atEnd: (cleanUp) => cleanUps.unshift(cleanUp) });
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Resolves to the first truthy answer. Storage is real, so there is no virtual time to advance. */
export async function until(condition) {
  for (const deadline = Date.now() + 40_000; Date.now() < deadline; await sleep(5)) {
    const answer = await condition();
    if (answer) return answer;
  }
  throw new Error(`It never came true: ${condition}`);
}

/** An `expect` for a page: it notes each assertion, for Jest to judge afterwards. */
export function recordingExpect(assertions) {
  return (actual) =>
    new Proxy(
      {},
      {
        get:
          (_target, matcher) =>
          (...expected) =>
            assertions.push(snapshot({ actual, matcher, expected })),
      },
    );
}

/** A copy that can leave a page, so with no methods. */
function snapshot(value) {
  if (Array.isArray(value)) return value.map(snapshot);
  if (value?.constructor !== Object) return structuredClone(value);
  const fields = Object.entries(value).filter(([, field]) => typeof field !== 'function');
  return Object.fromEntries(fields.map(([name, field]) => [name, snapshot(field)]));
}
